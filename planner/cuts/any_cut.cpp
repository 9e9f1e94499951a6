// A tile that is pulled up takes along every tile that it would hit or bond to, and one that stays
// holds back every tile that would hit it. The search gives tiles to the sides one at a time,
// follows those rules, and gives up a branch once a side can no longer be connected.
#include "planner/cuts/any_cut.hpp"

#include <map>

namespace tiltd {
namespace {

// A spare tile is bound by no rule, and may connect either side.
enum class PullSide : std::uint8_t { kPulled, kStays, kOpen, kSpare };

using PullSides = std::vector<PullSide>;

PullSide OtherSide(PullSide side) {
  return side == PullSide::kPulled ? PullSide::kStays : PullSide::kPulled;
}

class PullRules {
 public:
  PullRules(const Shape& shape, const PullSides& sides, Bonding bonding) {
    for (auto& followers : followers_) followers.resize(shape.cells.size());
    // Only the nearest such tile in a column is listed; it takes along those above it.
    std::map<std::pair<int, int>, int> lowest;  // By column and the row's parity.
    for (int begin = 0, end = 0; begin < std::ssize(shape.cells); begin = end) {
      const int y = shape.cells[begin].y;
      for (; end < std::ssize(shape.cells) && shape.cells[end].y == y; ++end) {
        if (sides[end] == PullSide::kSpare) continue;
        for (const int aside : {-1, 0, 1}) {
          for (const int parity : {0, 1}) {
            if (aside != 0 && bonding != Bonding::kAny && parity != y % 2) continue;
            const auto above = lowest.find({shape.cells[end].x + aside, parity});
            if (above == lowest.end()) continue;
            followers_[static_cast<int>(PullSide::kPulled)][end].push_back(above->second);
            followers_[static_cast<int>(PullSide::kStays)][above->second].push_back(end);
          }
        }
      }
      for (int tile = begin; tile < end; ++tile) {
        if (sides[tile] != PullSide::kSpare) lowest[{shape.cells[tile].x, y % 2}] = tile;
      }
    }
  }

  // Gives an open tile to a side, with all that must follow it. Those are never on the other side,
  // or the tile would have followed them there.
  void Give(int tile, PullSide side, PullSides& sides) const {
    sides[tile] = side;
    for (std::vector<int> pending = {tile}; !pending.empty();) {
      const int leader = pending.back();
      pending.pop_back();
      for (const int follower : followers_[static_cast<int>(side)][leader]) {
        if (sides[follower] != PullSide::kOpen) continue;
        sides[follower] = side;
        pending.push_back(follower);
      }
    }
  }

 private:
  std::array<std::vector<std::vector<int>>, 2> followers_;
};

// Gives away the tiles that a side cannot reach. Returns false if a side is in pieces for good.
bool KeepSidesWhole(const PullRules& rules, const TileNeighbours& neighbours, PullSides& sides,
                    WorkBudget& budget) {
  for (bool changed = true; changed && budget.Spend(30 * std::ssize(sides));) {
    changed = false;
    for (const PullSide side : {PullSide::kPulled, PullSide::kStays}) {
      const auto member = std::find(sides.begin(), sides.end(), side);
      if (member == sides.end()) continue;
      std::vector<bool> reached(sides.size(), false);
      FloodTiles(neighbours, static_cast<int>(member - sides.begin()), reached,
                 [&](int /*from*/, int to) { return sides[to] != OtherSide(side); });
      for (int tile = 0; tile < std::ssize(sides); ++tile) {
        if (reached[tile] || sides[tile] == OtherSide(side) || sides[tile] == PullSide::kSpare)
          continue;
        if (sides[tile] == side) return false;
        rules.Give(tile, OtherSide(side), sides);
        changed = true;
      }
    }
  }
  return !budget.spent();
}

// Gives every open tile to a side, so that both sides have tiles and are connected.
std::optional<PullSides> FindSides(const Shape& shape, PullSides start, Bonding bonding,
                                   WorkBudget& budget) {
  if (!budget.Spend(400 * std::ssize(shape.cells))) return std::nullopt;
  const PullRules rules(shape, start, bonding);
  const TileNeighbours neighbours = FindNeighbours(shape);
  std::vector<PullSides> branches = {std::move(start)};
  while (!branches.empty() && !budget.spent()) {
    PullSides sides = std::move(branches.back());
    branches.pop_back();
    if (!KeepSidesWhole(rules, neighbours, sides, budget)) continue;
    const auto pulled = std::ranges::count(sides, PullSide::kPulled);
    const auto staying = std::ranges::count(sides, PullSide::kStays);
    const int open = static_cast<int>(std::ranges::find(sides, PullSide::kOpen) - sides.begin());
    if (open == std::ssize(sides)) {
      if (pulled > 0 && staying > 0) return sides;
      continue;
    }
    const PullSide smaller = pulled < staying ? PullSide::kPulled : PullSide::kStays;
    for (const PullSide side : {OtherSide(smaller), smaller}) {
      rules.Give(open, side, branches.emplace_back(sides));
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<TwoCut> FindAnyCut(const Shape& shape, Bonding bonding, WorkBudget& budget) {
  const auto sides =
      FindSides(shape, PullSides(shape.cells.size(), PullSide::kOpen), bonding, budget);
  if (!sides) return std::nullopt;
  std::vector<bool> upper;
  for (const PullSide side : *sides) upper.push_back(side == PullSide::kPulled);
  return CutBetween(shape, upper);
}

bool IsNeverCutVertically(const Shape& whole, std::vector<Cell> core, Bonding bonding,
                          WorkBudget& budget) {
  std::sort(core.begin(), core.end());
  PullSides sides;
  for (const Cell cell : whole.cells) {
    const bool in_core = std::binary_search(core.begin(), core.end(), cell);
    sides.push_back(in_core ? PullSide::kOpen : PullSide::kSpare);
  }
  return !FindSides(whole, std::move(sides), bonding, budget) && !budget.spent();
}

}  // namespace tiltd
