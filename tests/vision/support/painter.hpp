// Paints boards with OpenCV's own drawing and warping. It shares nothing with the virtual camera,
// so that the tracker is not tested only on the pictures that it will meet in simulation.
#pragma once

#include <functional>
#include <opencv2/core.hpp>

#include "planner/base/random.hpp"
#include "planner/model/board.hpp"
#include "vision/geometry/cell_map.hpp"

namespace tiltd {

struct PaintedTile {
  Point at;
  Colour colour = Colour::kRed;
  Point smear;  // Cells travelled during the exposure.
  double angle_deg = 0;
};

// An ellipse, in cells.
struct Blot {
  Point centre;
  Point radii;
  cv::Scalar paint;
};

struct Style {
  double pixels_per_cell = 10;
  std::array<double, 4> margins_px = {20, 20, 20, 20};  // Left, top, right, bottom.
  Orientation orientation;
  double lean_deg = 0;
  std::array<Point, 4> corner_slips{};  // As shares of the board's sides; they give perspective.
  Point shift_px;
  double barrel = 0;  // The share by which the frame's corners are pulled in.

  bool in_colour = false;
  cv::Scalar floor = cv::Scalar::all(210);
  cv::Scalar wall = cv::Scalar::all(40);
  cv::Scalar red = cv::Scalar::all(40);
  cv::Scalar blue = cv::Scalar::all(40);
  cv::Scalar surround = cv::Scalar::all(40);
  bool round = false;
  double tile_size = 1;
  // The middle of a tile's face, as a share of its width, may have another paint.
  double face_size = 0;
  cv::Scalar face;
  double glint_size = 0;  // A white spot, somewhat off the middle.
  double glint_offset = 0.14;

  // The maze as it is cut and seen. Lengths are in cells.
  double cut_wider = 0;  // On each side. The cut's corners are rounded by as much.
  double meniscus = 0;   // Oil darkens the floor this far from a wall.
  double outline = 0;    // The walls are clear, and only a line this wide shows their edges.
  bool outline_in_wall = false;  // Or else it straddles the edge.
  double parallax = 0;        // The walls' height over the camera's distance; below 0 from above.
  double pegs = 0;            // The radius of dark holes, two on each side of each cell.
  std::vector<Blot> bubbles;  // Dark rings.

  Point light_slope;  // The share of light gained from the centre to the right and to the bottom.
  double vignette = 0;
  double gain = 1;
  double blur_px = 0.6;
  double noise = 2;
  std::vector<Blot> blots;   // Opaque.
  std::vector<Blot> glares;  // Added, as bell curves.
};

// Any turn, margins, surround, grey levels, light, blur and noise that a lab might have.
Style RandomStyle(Random& random, double pixels_per_cell);

std::vector<PaintedTile> AtRest(const std::vector<Tile>& tiles);

// The pixels of BoardCorners, before any barrel.
std::array<Point, 4> PaintedCorners(const Board& board, const Style& style);

cv::Mat Paint(const Board& board, const std::vector<PaintedTile>& tiles, const Style& style,
              std::uint64_t noise_seed = 1);

}  // namespace tiltd
