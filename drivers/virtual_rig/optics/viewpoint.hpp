// Where the virtual camera stands: the size of its frame, and the board's place in it.
#pragma once

#include <opencv2/core.hpp>

#include "drivers/virtual_rig/optics/optics_settings.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

inline constexpr double kMaxRenderedPixels = 250e6;

struct Viewpoint {
  cv::Size frame_px;
  cv::Matx33d to_pixel;  // From cells.
  double pixels_per_cell = 0;
};

// Fills the frame with the board. Throws InputError past kMaxRenderedPixels.
Viewpoint ChooseViewpoint(const Board& board, const OpticsSettings& settings);

inline cv::Point2d Project(const cv::Matx33d& m, cv::Point2d p) {
  const double scale = 1 / (m(2, 0) * p.x + m(2, 1) * p.y + m(2, 2));
  return {(m(0, 0) * p.x + m(0, 1) * p.y + m(0, 2)) * scale,
          (m(1, 0) * p.x + m(1, 1) * p.y + m(1, 2)) * scale};
}

}  // namespace tiltd
