// The channels of a board as a lens shows them.
#pragma once

#include <opencv2/core/types.hpp>

#include "drivers/virtual_rig/optics/optics_settings.hpp"
#include "drivers/virtual_rig/optics/soft_edge.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

// From 0 for a wall's grey to 1 for the floor's, at a place on the board.
float LightThroughMaze(const Board& board, const OpticsSettings& settings, const SoftEdge& lens,
                       cv::Point2d place);

}  // namespace tiltd
