// The doctor's checks of how well a camera's picture shows a plan's maze.
#pragma once

#include "daemon/commissioning/doctor/finding.hpp"
#include "vision/tracker.hpp"

namespace tiltd {

Observation CheckMaze(const cv::Mat& picture, const Board& board, const VisionSettings& vision,
                      const ReportFinding& report);

}  // namespace tiltd
