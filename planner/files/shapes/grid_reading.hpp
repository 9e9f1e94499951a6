// Reads a picture on a given grid, and checks that the picture was drawn on it.
#pragma once

#include <array>
#include <optional>

#include "planner/files/shapes/ground.hpp"
#include "planner/files/shapes/picture_edges.hpp"

namespace tiltd {

using PictureGrid = std::array<Ruling, 2>;  // Along x, then y.

struct GridReading {
  PictureGrid grid;
  TileMask mask;
  bool has_lines = false;  // Lines or gaps are drawn between the cells,
  bool is_ruled = false;   // and also across the ground.
  bool is_whole = false;   // The picture ends on borders of cells on all four sides.
};

// Nothing if a colour changes inside a cell, or if the reading would leave out some of the drawing.
std::optional<GridReading> ReadOnGrid(const ColourBitmap& picture, const PictureEdges& edges,
                                      const PictureGrid& grid, const PictureOptions& options);

}  // namespace tiltd
