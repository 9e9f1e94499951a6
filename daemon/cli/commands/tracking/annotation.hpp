// Draws what the tracker saw over the picture in which it saw it.
#pragma once

#include <opencv2/core/mat.hpp>

#include "planner/model/board.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// In colour, and at twice the size if the picture is small.
cv::Mat Annotate(const cv::Mat& image, const Board& board, const Observation& seen);

}  // namespace tiltd
