// A map that lies on the picture's grid may still be turned, mirrored or some cells off.
#pragma once

#include "vision/registration/wall_edges.hpp"

namespace tiltd {

// Tries every turn, mirroring and whole shift of `map` against the cells that are dark in the
// picture, and returns the best few.
std::vector<CellMap> BestRelatives(const FrameView& picture, const Board& board,
                                   const CellMap& map);

}  // namespace tiltd
