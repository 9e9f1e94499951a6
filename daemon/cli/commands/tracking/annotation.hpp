// Draws what the tracker saw over the picture in which it saw it.
#pragma once

#include <opencv2/core/mat.hpp>

#include "planner/model/board.hpp"
#include "vision/observation.hpp"
#include "vision/settings.hpp"

namespace tiltd {

// In colour, and at twice the size if the picture is small. Without a view, it shows where the
// walls of the nearest miss disagree.
cv::Mat Annotate(const cv::Mat& image, const Board& board, const VisionSettings& vision,
                 const Observation& seen);

}  // namespace tiltd
