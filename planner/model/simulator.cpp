// A move is solved as a shortest-path problem, not cell by cell. Moving parts keep their relative
// places, so a part stops only at a wall, behind a stopped tile, or beside one that it bonds to.
// Each of these limits its travel to another part's travel plus a gap that is known beforehand.
#include "planner/model/simulator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "planner/base/disjoint_sets.hpp"
#include "planner/model/neighbours.hpp"

namespace tiltd {

// Reused from move to move, and kept out of the simulator so that copies stay small.
struct Simulator::Scratch {
  std::vector<int> travel;  // Per part.
  std::vector<int> counts;
  std::vector<Limit> limits;
  std::vector<LaneTile> sorted;
};

Simulator::Scratch& Simulator::ThreadScratch() {
  thread_local Scratch scratch;
  return scratch;
}

Simulator::Simulator(const Board& board, Bonding bonding)
    : walls_(std::make_shared<WallIndex>(board)), bonding_(bonding) {
  Place(board.tiles);
}

void Simulator::Place(std::vector<Tile> tiles) {
  std::sort(tiles.begin(), tiles.end());
  part_count_ = static_cast<int>(tiles.size());
  DisjointSets parts(tiles.size());
  ForEachTouchingPair(
      part_count_, [&](int index) { return tiles[index].cell; },
      [&](int a, int b) {
        if (Bonds(bonding_, tiles[a].colour, tiles[b].colour)) parts.Join(a, b);
      });
  facing_ = Move::kLeft;  // Reading order puts the leftmost first.
  tiles_.clear();
  for (int index = 0; index < part_count_; ++index) {
    const Tile& tile = tiles[index];
    tiles_.push_back({tile.cell.y, -tile.cell.x, parts.Find(index), tile.colour});
  }
}

inline Cell Simulator::CellOf(const LaneTile& tile) const {
  const int place = facing_ == Move::kRight || facing_ == Move::kDown ? tile.along : -tile.along;
  return IsHorizontal(facing_) ? Cell{place, tile.lane} : Cell{tile.lane, place};
}

// Turns the tiles' coordinates to the move with a counting sort. Their old order, read forwards
// or backwards, is already the order within each new lane.
void Simulator::Face(Move move) {
  if (move == facing_) return;
  Scratch& scratch = ThreadScratch();
  const bool horizontal = IsHorizontal(move);
  const int sign = Offset(move).x + Offset(move).y;
  const bool backwards = move == Opposite(facing_) || sign > 0;
  scratch.counts.assign((horizontal ? walls_->height() : walls_->width()) + 1, 0);
  for (LaneTile& tile : tiles_) {
    const Cell cell = CellOf(tile);
    tile.lane = horizontal ? cell.y : cell.x;
    tile.along = sign * (horizontal ? cell.x : cell.y);
    ++scratch.counts[tile.lane + 1];
  }
  std::partial_sum(scratch.counts.begin(), scratch.counts.end(), scratch.counts.begin());
  scratch.sorted.resize(tiles_.size());
  if (backwards) std::reverse(tiles_.begin(), tiles_.end());
  for (const LaneTile& tile : tiles_) scratch.sorted[scratch.counts[tile.lane]++] = tile;
  std::copy(scratch.sorted.begin(), scratch.sorted.end(), tiles_.begin());
  facing_ = move;
}

// A tile catches the first tile in the next lane that comes from behind and bonds to it.
inline void Simulator::FindSideLimits(Scratch& scratch, int begin, int end, int side_begin,
                                      int side_end) const {
  const LaneTile* const tiles = tiles_.data();
  const int* const travel = scratch.travel.data();
  const bool all_bond = bonding_ == Bonding::kAny;
  int side = side_begin;
  int next_unlike = side_begin;  // The first tile past `side` whose colour differs from its own.
  for (int index = begin; index < end; ++index) {
    const LaneTile& ahead = tiles[index];
    while (tiles[side].along >= ahead.along) {
      if (++side == side_end) return;
    }
    int caught = side;
    if (!all_bond && tiles[side].colour == ahead.colour) {
      next_unlike = std::max(next_unlike, side);
      while (next_unlike < side_end && tiles[next_unlike].colour == ahead.colour) ++next_unlike;
      if (next_unlike == side_end) continue;
      caught = next_unlike;
    }
    const LaneTile& behind = tiles[caught];
    const int gap = ahead.along - behind.along;
    if (gap <= travel[behind.part] && behind.part != ahead.part) {
      scratch.limits.push_back({ahead.part, behind.part, gap, true});
    }
  }
}

void Simulator::FindLimits(Scratch& scratch) const {
  scratch.limits.clear();
  const int count = static_cast<int>(tiles_.size());
  for (int last_begin = 0, begin = 0, end = 0; begin < count; last_begin = begin, begin = end) {
    for (end = begin + 1; end < count && tiles_[end].lane == tiles_[begin].lane; ++end) {
      const LaneTile& ahead = tiles_[end - 1];
      const LaneTile& behind = tiles_[end];
      const int gap = ahead.along - behind.along - 1;
      if (behind.part != ahead.part && gap <= scratch.travel[behind.part]) {
        scratch.limits.push_back(
            {ahead.part, behind.part, gap, Bonds(bonding_, ahead.colour, behind.colour)});
      }
    }
    if (bonding_ != Bonding::kNone && tiles_[last_begin].lane + 1 == tiles_[begin].lane) {
      FindSideLimits(scratch, last_begin, begin, begin, end);
      FindSideLimits(scratch, begin, end, last_begin, begin);
    }
  }
}

// Moves each part by at most scratch.travel, and leaves there how far it went.
void Simulator::Slide(Scratch& scratch) {
  std::vector<int>& travel = scratch.travel;
  const WallIndex& walls = *walls_;
  int lane = -1;
  int along = 0;
  int run = 0;
  for (const LaneTile& tile : tiles_) {
    // A tile right behind another faces the same wall.
    const bool follows = tile.lane == lane && tile.along + 1 == along;
    run = follows ? run + 1 : walls.FreeRun(CellOf(tile), facing_);
    lane = tile.lane;
    along = tile.along;
    travel[tile.part] = std::min(travel[tile.part], run);
  }
  FindLimits(scratch);
  // Sweeping both ways settles a chain of parts in a pass or two, whichever way it runs.
  for (bool changed = true; changed;) {
    changed = false;
    const auto tighten = [&](const Limit& limit) {
      const int most = travel[limit.ahead] + limit.gap;
      changed |= most < travel[limit.behind];
      travel[limit.behind] = std::min(travel[limit.behind], most);
    };
    std::for_each(scratch.limits.begin(), scratch.limits.end(), tighten);
    if (!changed) break;
    changed = false;
    std::for_each(scratch.limits.rbegin(), scratch.limits.rend(), tighten);
  }
  for (LaneTile& tile : tiles_) tile.along += travel[tile.part];

  std::erase_if(scratch.limits, [&](const Limit& limit) {
    return !limit.bonds || travel[limit.behind] != travel[limit.ahead] + limit.gap;
  });
  if (scratch.limits.empty()) return;
  DisjointSets parts(part_count_);
  for (const Limit& bond : scratch.limits) parts.Join(bond.ahead, bond.behind);
  for (LaneTile& tile : tiles_) tile.part = parts.Find(tile.part);
}

std::vector<Part> Simulator::Deliver() {
  const auto on_outlet = [&](const LaneTile& tile) { return walls_->IsOutlet(CellOf(tile)); };
  if (std::none_of(tiles_.begin(), tiles_.end(), on_outlet)) return {};
  std::vector<bool> stays(part_count_, false);
  for (const LaneTile& tile : tiles_) {
    if (!on_outlet(tile)) stays[tile.part] = true;
  }
  std::vector<LaneTile> leaving;
  std::erase_if(tiles_, [&](const LaneTile& tile) {
    if (!stays[tile.part]) leaving.push_back(tile);
    return !stays[tile.part];
  });
  return Collect(leaving);
}

std::vector<Part> Simulator::Step(Move move) {
  Face(move);
  Scratch& scratch = ThreadScratch();
  scratch.travel.assign(part_count_, std::numeric_limits<int>::max());
  Slide(scratch);
  return Deliver();
}

// Time passes in slices, in each of which a part may travel what its speed allows. The slices
// grow, so that a long corridor costs the logarithm of its length; faster still on a huge board.
std::vector<Part> Simulator::StepAtRandomSpeeds(Move move, Random& random) {
  constexpr double kSlowestSpeed = 0.05;
  const double slice_growth = tiles_.size() > 5'000 ? 4.0 : 1.3;
  Face(move);
  Scratch& scratch = ThreadScratch();
  std::vector<double> speed(part_count_);
  for (double& value : speed) value = std::pow(kSlowestSpeed, random.Uniform());
  std::vector<int> allowed(part_count_);
  std::vector<int> parts;
  bool held_back = true;
  for (double from = 0, to = 2; held_back; from = to, to = std::ceil(to * slice_growth)) {
    parts.clear();
    for (const LaneTile& tile : tiles_) {
      parts.push_back(tile.part);
      allowed[tile.part] =
          static_cast<int>(speed[tile.part] * to) - static_cast<int>(speed[tile.part] * from);
    }
    scratch.travel = allowed;
    Slide(scratch);
    held_back = std::any_of(parts.begin(), parts.end(),
                            [&](int part) { return scratch.travel[part] == allowed[part]; });
  }
  return Deliver();
}

std::vector<Tile> Simulator::Tiles() const {
  std::vector<Tile> tiles;
  tiles.reserve(tiles_.size());
  for (const LaneTile& tile : tiles_) tiles.push_back({CellOf(tile), tile.colour});
  std::sort(tiles.begin(), tiles.end());
  return tiles;
}

std::vector<Part> Simulator::Parts() const { return Collect(tiles_); }

std::vector<Part> Simulator::Collect(const std::vector<LaneTile>& tiles) const {
  std::vector<Part> parts;
  std::vector<int> slots(tiles.empty() ? 0 : part_count_, -1);
  for (const LaneTile& tile : tiles) {
    int& slot = slots[tile.part];
    if (slot < 0) {
      slot = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[slot].push_back({CellOf(tile), tile.colour});
  }
  for (Part& part : parts) std::sort(part.begin(), part.end());
  std::sort(parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a[0] < b[0]; });
  return parts;
}

}  // namespace tiltd
