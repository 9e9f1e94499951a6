// Estimates, from the pieces alone, the stops of a staged layout that do not carry their parts.
#pragma once

#include <span>

#include "planner/model/grid.hpp"

namespace tiltd {

// Whether the part's centre lies a quarter of a cell or more inside the span of the faces that stop
// it. Its way toward `open_side` leaves no wall before the tiles that another one would follow.
bool IsCarried(std::span<const Cell> part, Move move, Move open_side);

// The part is given as the room sees it. It leaves the room that made it by left, down and right,
int CountWeakStopsLeaving(std::span<const Cell> part, bool is_finished);
// and enters the next by up and right.
int CountWeakStopsEntering(std::span<const Cell> part);

}  // namespace tiltd
