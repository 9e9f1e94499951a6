// Traces the edges between the cells of a sheet that stay and those that are cut away.
#pragma once

#include <functional>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

struct GridLoop {
  std::vector<Cell> corners;  // Grid points: (x, y) is the top left of cell (x, y).
  bool is_island = false;     // It encloses material that nothing holds; else an opening.
};

// Outside the board is material. Material that meets only at a corner is not joined.
// With y down, openings run clockwise and islands anticlockwise.
std::vector<GridLoop> TraceOpenings(const Board& board, const std::function<bool(Ground)>& is_open);

}  // namespace tiltd
