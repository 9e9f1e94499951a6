#include "vision/detection/cell_grid.hpp"

namespace tiltd {
namespace {

// On a larger board only the walls beside a channel are watched.
constexpr std::size_t kMostCellsWatchedWhole = 10'000;
constexpr double kProbeReach = 0.15;

}  // namespace

CellGrid::CellGrid(const Board& board)
    : width_(board.width),
      height_(board.height),
      roles_(static_cast<std::size_t>(stride()) * (height_ + 2 * kBorder)) {
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const Cell cell{x, y};
      const auto is_free = [&](Move side) { return !board.IsWall(cell + Offset(side)); };
      if (!board.IsWall(cell)) {
        roles_[IndexOf(cell)] = board.IsOutlet(cell) ? Role::kOutlet : Role::kFree;
        free_.push_back({cell, IndexOf(cell)});
      } else if (board.ground.size() <= kMostCellsWatchedWhole ||
                 std::ranges::any_of(kAllMoves, is_free)) {
        roles_[IndexOf(cell)] = Role::kWatchedWall;
        walls_.push_back({cell, IndexOf(cell)});
      }
    }
  }
}

unsigned CellGrid::FreeSides(int index) const {
  unsigned sides = 0;
  for (const Move side : kAllMoves) {
    if (IsFree(index + Step(side))) sides |= 1U << static_cast<int>(side);
  }
  return sides;
}

void CellGrid::Aim(const FrameView& picture, const CellMap& map) {
  map_ = map;
  const auto nearest = [&](Point pixel) {
    return picture.TapsAt(pixel + Point{0.5, 0.5}).first - picture.pixels;
  };
  for (std::vector<Probe>* probes : {&free_, &walls_}) {
    for (Probe& probe : *probes) {
      const LocalMap local = map.Around(CentreOf(probe.cell));
      probe.in_frame = true;
      for (int which = 0; which < 4; ++which) {
        const double dx = which % 2 == 0 ? -kProbeReach : kProbeReach;
        const double dy = which < 2 ? -kProbeReach : kProbeReach;
        probe.inner[which] = nearest(local(dx, dy));
        probe.in_frame = probe.in_frame && picture.Contains(local(2 * dx, 2 * dy));
      }
      const int below = probe.index + stride();
      const bool open = IsFree(probe.index + 1) && IsFree(below) && IsFree(below + 1);
      probe.corner = open ? nearest(local(0.5, 0.5)) : probe.inner[3];
    }
  }
}

}  // namespace tiltd
