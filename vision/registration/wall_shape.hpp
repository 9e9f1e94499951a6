// How the walls that a camera sees differ from the plan's.
#pragma once

#include <algorithm>

#include "vision/geometry/cell_map.hpp"

namespace tiltd {

// Half of the usual width of the dark line that a clear wall's edge draws.
inline constexpr double kHalfLine_cells = 0.15;

struct WallShape {
  // In cells, on each side. The cut makes walls thinner, and oil that climbs them thicker.
  double growth = 0;
  // Clear stock, of which only the cut edges are dark.
  bool outlined = false;
  // The walls' height over the camera's distance. It is negative if the tiles lie at the end of
  // the walls that is further from the camera.
  double parallax = 0;
  Point axis;  // The place on the board that is seen squarely.

  [[nodiscard]] bool IsUnusual() const {
    constexpr double kUsualGrowth_cells = 0.2;
    return outlined || parallax != 0 || std::abs(growth) > kUsualGrowth_cells;
  }
  // How much floor is out of sight beside a wall whose face, at `place`, looks along `normal`.
  [[nodiscard]] double BlindStrip(Point place, Point normal) const {
    return std::max(parallax * Dot(normal, axis - place), 0.0);
  }
};

// A maze as it lies in a picture.
struct SeenMaze {
  CellMap map;
  WallShape walls;
};

}  // namespace tiltd
