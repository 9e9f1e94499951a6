// The channels of a board as a lens shows them.
#pragma once

#include <opencv2/core/types.hpp>

#include "drivers/virtual_rig/optics/soft_edge.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

// From 0 in a wall to 1 in a channel, when each wall stands back by `setback_cells`. That is less
// than half a cell, and negative for walls that stand forward.
float OpenShare(const Board& board, cv::Point2d place, double setback_cells, const SoftEdge& edge);

}  // namespace tiltd
