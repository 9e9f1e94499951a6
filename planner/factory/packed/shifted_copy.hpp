// Copies a tree of routes with some of it moved, which changes a layout without losing it.
#pragma once

#include <optional>
#include <vector>

#include "planner/factory/packed/route_tree.hpp"

namespace tiltd {

// How far to move the outlet, and the place where each leg starts.
struct RouteShifts {
  Cell outlet;
  std::vector<Cell> starts;
};

// What lies beyond a line, to the right of it or below, moves that way by so many cells.
RouteShifts ShiftsAtSeam(const RouteTree& tree, Move beyond, int line, int cells);

// The slide gets shorter by so many cells, and all that comes before it moves along.
RouteShifts ShiftsToShorten(const RouteTree& tree, int slide, int cells);

// Legs that find no room near their new place stay open. Empty if they hold more than `most_open`
// tiles.
std::optional<RouteTree> ShiftedCopy(const RouteTree& old, const JoinCatalog& catalog,
                                     const RouteShifts& shifts, const CellBox& region,
                                     int most_open, Random& random);

}  // namespace tiltd
