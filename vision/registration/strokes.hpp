// Finds the short straight edges in a picture, which run in a maze's two directions.
#pragma once

#include <array>
#include <vector>

#include "vision/geometry/cell_map.hpp"

namespace cv {
class Mat;
}

namespace tiltd {

struct Stroke {
  std::vector<Point> points;  // One per pixel of its length, to a fraction of a pixel.
  bool in_focus = true;
  bool rising = false;  // Whether the picture brightens along the axis that it crosses.
};

struct Strokes {
  double angle_rad = 0;                       // Of the maze's axes, within 45 degrees of upright.
  std::array<std::vector<Stroke>, 2> across;  // Those that cross the first axis, and the second.
  float contrast = 0;                         // Roughly how many grey levels they rise.
};

// Takes 8-bit grey. The maze's directions are judged from the middle of the picture only: `focus`
// is the share of its width and height that counts.
Strokes FindStrokes(const cv::Mat& grey, double focus);

}  // namespace tiltd
