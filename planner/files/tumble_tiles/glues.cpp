#include "planner/files/tumble_tiles/glues.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostNamedGlueSets = 4;

constexpr int FacingSide(int side) { return static_cast<int>(Opposite(kAllMoves[side])); }

// A glue that no other tile carries on the facing side never bonds.
void EraseIdleGlues(std::vector<Glues>& glues) {
  std::unordered_map<std::string, std::array<int, 4>> carriers;
  for (const Glues& tile : glues) {
    for (int side = 0; side < 4; ++side) ++carriers[tile[side]][side];
  }
  for (Glues& tile : glues) {
    const Glues own = tile;
    for (int side = 0; side < 4; ++side) {
      const int own_count = own[FacingSide(side)] == own[side] ? 1 : 0;
      if (carriers[own[side]][FacingSide(side)] == own_count) tile[side].clear();
    }
  }
}

int CountBondingSides(const Glues& tile, const Glues& other) {
  int sides = 0;
  for (int side = 0; side < 4; ++side) {
    sides += !tile[side].empty() && tile[side] == other[FacingSide(side)] ? 1 : 0;
  }
  return sides;
}

void ColourByGlues(const std::vector<Glues>& glues, std::vector<Tile>& tiles) {
  std::size_t agreeing = 0;
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    agreeing += (glues[index] == glues[0]) == (tiles[index].colour == Colour::kRed) ? 1 : 0;
  }
  const bool first_is_red = 2 * agreeing >= tiles.size();
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    tiles[index].colour = (glues[index] == glues[0]) == first_is_red ? Colour::kRed : Colour::kBlue;
  }
}

std::string NameGlues(const Glues& glues) {
  std::string names;
  for (const std::string& label : glues) {
    names += (names.empty() ? "" : ", ") + (label.empty() ? "none" : Quoted(label));
  }
  return "(" + names + ")";
}

}  // namespace

Glues GluesOf(Bonding bonding, Colour colour) {
  if (bonding == Bonding::kNone) return {};
  if (bonding == Bonding::kAny) return {"A", "A", "A", "A"};
  return colour == Colour::kRed ? Glues{"A", "B", "C", "D"} : Glues{"C", "D", "A", "B"};
}

Bonding BondingOfGlues(std::vector<Glues> glues, std::vector<Tile>& tiles, const Origin& origin) {
  EraseIdleGlues(glues);
  std::vector<Glues> kinds;
  for (const Glues& tile : glues) {
    if (std::find(kinds.begin(), kinds.end(), tile) == kinds.end()) kinds.push_back(tile);
    if (kinds.size() > kMostNamedGlueSets) break;
  }
  if (kinds.empty() || (kinds.size() == 1 && kinds[0] == Glues{})) return Bonding::kNone;
  if (kinds.size() == 1 && CountBondingSides(kinds[0], kinds[0]) == 4) return Bonding::kAny;
  if (kinds.size() == 2 && CountBondingSides(kinds[0], kinds[1]) == 4 &&
      CountBondingSides(kinds[0], kinds[0]) == 0) {
    ColourByGlues(glues, tiles);
    return Bonding::kUnlike;
  }
  std::string names = NameGlues(kinds[0]);
  for (std::size_t index = 1; index < kinds.size(); ++index) {
    names += index < kMostNamedGlueSets ? " and " + NameGlues(kinds[index]) : " and more";
  }
  throw InputError(origin, fmt::format("the glues that can bond (north, east, south, west) are {}, "
                                       "which is none of the modes unlike, any and none; change "
                                       "them, or add --drop-glues",
                                       names));
}

}  // namespace tiltd
