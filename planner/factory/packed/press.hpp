// Chooses what to move, so that a tree of routes fits a smaller region.
#pragma once

#include <optional>

#include "planner/factory/packed/shifted_copy.hpp"

namespace tiltd {

struct Pressing {
  Move way;
  int cells;       // How far each thing moves, if it does.
  CellBox region;  // In which all must end up.
  int most_tiles;  // That may lose their routes, roughly.
};

// Whatever moves pushes what lies ahead of it, or else one of the two loses its route. The shifts
// move as little as they can, and cost about the fewest tiles. The tree must be complete.
std::optional<RouteShifts> ShiftsToPress(const RouteTree& tree, const Pressing& pressing,
                                         Random& random);

}  // namespace tiltd
