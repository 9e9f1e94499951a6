// Proposes rough maps for a maze in a picture, from the largest cells to the smallest.
#pragma once

#include <functional>

#include "vision/registration/wall_edges.hpp"

namespace tiltd {

// Calls `convinced` with the guesses for each range of cell sizes, best first, until it returns
// true. Returns whether the picture has straight edges at all.
bool GuessMaps(const FrameView& picture, const MazeEdges& edges, const WallShape& walls,
               const std::function<bool(const std::vector<CellMap>&)>& convinced);

}  // namespace tiltd
