#include "daemon/trial/control/board_reading.hpp"

#include <algorithm>
#include <set>

#include "daemon/trial/control/judge.hpp"
#include "daemon/trial/control/seen_parts.hpp"

namespace tiltd {
namespace {

constexpr double kMostTilt_deg = 20;
constexpr double kFurthestFromCell_cells = 0.75;
// A part that rests between two lanes is read into the planned one.
constexpr double kPullOfThePlan_cells = 0.3;

Colour ColourOf(const SeenTile& tile, const std::vector<Tile>& expected) {
  if (tile.colour || expected.empty()) return tile.colour.value_or(Colour::kRed);
  return std::ranges::min(
             expected, {},
             [&](const Tile& each) { return Length(ToVec2(each.cell) - PlaceOf(tile)); })
      .colour;
}

std::optional<std::vector<Cell>> NearestRoom(const Board& board, const StraightPart& part,
                                             const std::set<Cell>& taken,
                                             const std::vector<Tile>& expected) {
  const auto is_blocked = [&](Cell cell) { return board.IsWall(cell) || taken.contains(cell); };
  const auto is_planned = [&](Cell cell) {
    return std::ranges::binary_search(expected, cell, std::less(), &Tile::cell);
  };
  std::optional<std::vector<Cell>> best;
  double least_cost = 0;
  const Cell corner = NearestCell(part.origin - Vec2{0.5, 0.5});
  for (const Cell origin :
       {corner, corner + Cell{1, 0}, corner + Cell{0, 1}, corner + Cell{1, 1}}) {
    std::vector<Cell> cells = part.CellsAt(origin);
    if (Gap_cells(ToVec2(origin), part.origin) > kFurthestFromCell_cells) continue;
    if (std::ranges::any_of(cells, is_blocked)) continue;
    const double cost = Length(ToVec2(origin) - part.origin) -
                        (std::ranges::all_of(cells, is_planned) ? kPullOfThePlan_cells : 0);
    if (best && cost >= least_cost) continue;
    best = std::move(cells);
    least_cost = cost;
  }
  return best;
}

}  // namespace

std::optional<std::vector<Tile>> ReadCentredTiles(const Board& board,
                                                  std::span<const SeenTile> seen,
                                                  const std::vector<Tile>& expected,
                                                  double tolerance_cells) {
  constexpr double kRounding_cells = 1e-9;
  std::vector<Tile> tiles;
  for (const SeenTile& tile : seen) {
    const Cell cell = NearestCell(PlaceOf(tile));
    const double off_cells = Gap_cells(PlaceOf(tile), ToVec2(cell));
    if (board.IsWall(cell) || off_cells > tolerance_cells + kRounding_cells) return std::nullopt;
    tiles.push_back({cell, ColourOf(tile, expected)});
  }
  std::sort(tiles.begin(), tiles.end());
  if (std::ranges::adjacent_find(tiles, {}, &Tile::cell) != tiles.end()) return std::nullopt;
  return tiles;
}

std::optional<std::vector<Tile>> ReadTurnedTiles(const Board& board, std::span<const SeenTile> seen,
                                                 const std::vector<Tile>& expected) {
  PartFinder finder;
  finder.Find(seen, Bonding::kAny);
  std::set<Cell> taken;
  std::vector<Tile> tiles;
  for (const std::span<const SeenTile> part : finder.parts()) {
    const std::optional<StraightPart> straight = Straighten(part);
    if (!straight || std::abs(straight->tilt_deg) > kMostTilt_deg) return std::nullopt;
    const std::optional<std::vector<Cell>> cells = NearestRoom(board, *straight, taken, expected);
    if (!cells) return std::nullopt;
    for (std::size_t index = 0; index < part.size(); ++index) {
      taken.insert((*cells)[index]);
      tiles.push_back({(*cells)[index], ColourOf(part[index], expected)});
    }
  }
  std::sort(tiles.begin(), tiles.end());
  return tiles;
}

std::vector<Tile> ColouredAsPlanned(std::span<const SeenTile> seen,
                                    const std::vector<Tile>& planned) {
  constexpr double kSquarely_cells = 0.25;
  std::vector<Tile> tiles;
  for (SeenTile tile : seen) {
    const Cell cell = tile.NearestCell();
    if (Gap_cells(PlaceOf(tile), ToVec2(cell)) <= kSquarely_cells) tile.colour.reset();
    tiles.push_back({cell, ColourOf(tile, planned)});
  }
  std::sort(tiles.begin(), tiles.end());
  return tiles;
}

Mismatch CompareLoosely(std::span<const SeenTile> seen, const std::vector<Tile>& expected) {
  std::set<Cell> unfilled;
  for (const Tile& tile : expected) unfilled.insert(tile.cell);
  Mismatch mismatch;
  for (const SeenTile& tile : seen) {
    const Cell cell = NearestCell(PlaceOf(tile));
    if (unfilled.erase(cell) == 0) mismatch.unexpected.push_back(cell);
  }
  mismatch.missing.assign(unfilled.begin(), unfilled.end());
  std::sort(mismatch.unexpected.begin(), mismatch.unexpected.end());
  return mismatch;
}

Vec2 Shortfall_cells(std::span<const SeenTile> seen, std::span<const Cell> goals) {
  std::set<Cell> unfilled(goals.begin(), goals.end());
  Vec2 sum;
  int strays = 0;
  for (const SeenTile& tile : seen) {
    if (unfilled.erase(NearestCell(PlaceOf(tile))) > 0) continue;
    sum += PlaceOf(tile);
    ++strays;
  }
  if (strays == 0 || unfilled.empty()) return {};
  Vec2 goal_sum;
  for (const Cell cell : unfilled) goal_sum += ToVec2(cell);
  return goal_sum * (strays / static_cast<double>(unfilled.size())) - sum;
}

}  // namespace tiltd
