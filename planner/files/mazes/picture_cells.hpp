// Reads the cells of a maze's picture on a given grid, and checks that it was drawn on that grid.
#pragma once

#include "planner/files/mazes/maze_cells.hpp"
#include "planner/files/shapes/picture_edges.hpp"

namespace tiltd {

// The largest difference in red, green or blue.
int ColourDistance(const Rgba& a, const Rgba& b);

// Where the borders of the cells lie along one axis.
struct CellBorders {
  double first_px = 0;
  double pitch_px = 1;
  int count = 0;  // Of cells.

  [[nodiscard]] double At_px(double cells) const { return first_px + cells * pitch_px; }
};
using MazeRuling = std::array<CellBorders, 2>;  // Along x, then y.

struct PictureCells {
  MazeRuling ruling;
  std::vector<Rgba> colours;  // Row by row.
  MazeCells maze;
  std::vector<std::string> doubts;
};

// The picture is opaque.
PictureCells SampleMazeCells(const ColourBitmap& picture, const MazeRuling& ruling);

// How far a picture's colours may be from those that were drawn.
struct PictureSlack {
  int colour = 0;       // Within a cell.
  int line_colour = 0;  // Less than this is no line.
  double border_px = 0;
};

enum class PictureFit { kNone, kPlain, kWallsRuled, kFloorRuled };

// A cell must have one colour, but for a tile's, and for lines that run between all cells alike.
PictureFit JudgeMazeCells(const ColourBitmap& picture, const PictureCells& cells,
                          const PictureSlack& slack);

}  // namespace tiltd
