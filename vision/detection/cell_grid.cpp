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
      if (board.IsWall(cell)) continue;
      roles_[IndexOf(cell)] = board.IsOutlet(cell) ? Role::kOutlet : Role::kFree;
      free_.push_back({cell, IndexOf(cell)});
    }
  }
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const int index = IndexOf({x, y});
      if (IsFree(index) || (board.ground.size() > kMostCellsWatchedWhole && !IsByFreeCell(index)))
        continue;
      roles_[index] = Role::kWatchedWall;
      walls_.push_back({{x, y}, index});
    }
  }
}

bool CellGrid::IsByFreeCell(int index) const {
  bool found = false;
  ForEachNear(index, 1, [&](int near) { found = found || IsFree(near); });
  return found;
}

unsigned CellGrid::FreeSides(int index) const {
  unsigned sides = 0;
  for (const Move side : kAllMoves) {
    if (IsFree(index + Step(side))) sides |= 1U << static_cast<int>(side);
  }
  return sides;
}

void CellGrid::Aim(const FrameView& picture, const SeenMaze& maze) {
  maze_ = maze;
  const auto nearest = [&](Point pixel) {
    return picture.TapsAt(pixel + Point{0.5, 0.5}).first - picture.pixels;
  };
  for (std::vector<Probe>* probes : {&free_, &walls_}) {
    for (Probe& probe : *probes) {
      const LocalMap local = maze.map.Around(CentreOf(probe.cell));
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
