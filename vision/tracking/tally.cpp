#include "vision/tracking/tally.hpp"

namespace tiltd {
namespace {

constexpr int kFramesToBelieveSurplus = 10;
constexpr int kLongestLastStep_cells = 2;

}  // namespace

Tally::Tally(const CellGrid& grid, std::span<const Tile> loaded) : grid_(grid), loaded_(grid) {
  Seed(loaded);
}

void Tally::Seed(std::span<const Tile> loaded) {
  loaded_.Clear();
  due_ = 0;
  for (const Tile& tile : loaded) {
    loaded_.Add(grid_.IndexOf(tile.cell));
    due_ += grid_.IsOutlet(grid_.IndexOf(tile.cell)) ? 0 : 1;
  }
  has_counted_ = false;
}

// Whether it is in the maze, and could be on the outlet in the next frame.
bool Tally::IsByOutlet(const SeenTile& tile) const {
  const int index = grid_.IndexOf(tile.NearestCell());
  return !grid_.IsOutlet(index) && std::ranges::any_of(kAllMoves, [&](Move way) {
    int cell = index;
    for (int steps = 0; steps < kLongestLastStep_cells && grid_.IsFree(cell); ++steps) {
      cell += grid_.Step(way);
      if (grid_.IsOutlet(cell)) return true;
    }
    return false;
  });
}

int Tally::Count(std::span<const SeenTile> tiles) {
  const int on_outlet = static_cast<int>(std::ranges::count_if(tiles, [&](const SeenTile& tile) {
    return grid_.IsOutlet(grid_.IndexOf(tile.NearestCell()));
  }));
  const int in_maze = std::ssize(tiles) - on_outlet;
  // Tiles cross the outlet's edge both ways. In a first frame, those on it may be the plan's.
  const int arrivals = has_counted_ ? on_outlet - on_outlet_ : on_outlet;
  // Those that slide onto an earlier part add nothing to what the outlet shows.
  const int merged = has_counted_ ? std::min(in_maze_ - in_maze, by_full_outlet_) : 0;
  due_ -= std::clamp(due_ - in_maze, std::min(arrivals, 0), std::max({arrivals, merged, 0}));
  frames_of_surplus_ = in_maze > due_ ? frames_of_surplus_ + 1 : 0;
  if (!has_counted_ || frames_of_surplus_ >= kFramesToBelieveSurplus)
    due_ = std::max(due_, in_maze);
  on_outlet_ = on_outlet;
  in_maze_ = in_maze;
  const auto is_by_outlet = [&](const SeenTile& tile) { return IsByOutlet(tile); };
  by_full_outlet_ = on_outlet > 0 ? std::ranges::count_if(tiles, is_by_outlet) : 0;
  has_counted_ = true;
  return shortfall_ = std::max(due_ - in_maze, 0);
}

}  // namespace tiltd
