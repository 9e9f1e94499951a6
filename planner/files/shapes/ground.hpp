// Tells a picture's tiles from its ground, once each cell has one colour.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/shape_file.hpp"

namespace tiltd {

struct CellReading {
  bool tile : 1 = false;
  bool doubtful : 1 = false;  // Its colour is nearly that of the other answer.
};

struct TileMask {
  int width = 0;
  int height = 0;
  std::vector<CellReading> cells;  // Row by row.
  // The box around the tiles; `high` is past its end.
  Cell low;
  Cell high;
  std::size_t tiles = 0;
  bool may_hide_tiles = false;           // A sprite in colours may also use that of the ground.
  std::vector<std::string> assumptions;  // About the ground, each with its remedy.

  [[nodiscard]] CellReading At(int x, int y) const {
    if (x < 0 || y < 0 || x >= width || y >= height) return {};
    return cells[static_cast<std::size_t>(y) * width + x];
  }
  [[nodiscard]] bool IsRectangle() const {
    return tiles == static_cast<std::size_t>(high.x - low.x) * (high.y - low.y);
  }
  // Sets the box and the count from the cells.
  void Measure();
};

// `leak` is the share of a neighbour's colour that smoothing may have put into a cell.
TileMask SeparateGround(const ColourBitmap& cells, float leak, const PictureOptions& options);

}  // namespace tiltd
