#include "vision/tracking/tally.hpp"

namespace tiltd {
namespace {

constexpr int kFramesToBelieveSurplus = 10;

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

int Tally::Count(std::span<const SeenTile> tiles) {
  const int on_outlet = static_cast<int>(std::ranges::count_if(tiles, [&](const SeenTile& tile) {
    return grid_.IsOutlet(grid_.IndexOf(tile.NearestCell()));
  }));
  const int in_maze = std::ssize(tiles) - on_outlet;
  // Tiles cross the outlet's edge both ways. In a first frame, those on it may be the plan's.
  const int arrivals = has_counted_ ? on_outlet - on_outlet_ : on_outlet;
  due_ -= std::clamp(due_ - in_maze, std::min(arrivals, 0), std::max(arrivals, 0));
  frames_of_surplus_ = in_maze > due_ ? frames_of_surplus_ + 1 : 0;
  if (!has_counted_ || frames_of_surplus_ >= kFramesToBelieveSurplus)
    due_ = std::max(due_, in_maze);
  on_outlet_ = on_outlet;
  has_counted_ = true;
  return shortfall_ = std::max(due_ - in_maze, 0);
}

}  // namespace tiltd
