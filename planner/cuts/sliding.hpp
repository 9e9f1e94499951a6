// Whether one side of a cut can slide onto the other with no collision and no early bond.
#pragma once

#include <span>

#include "planner/analysis/cell_box.hpp"

namespace tiltd {

// Both sides are given where they end up, as rectangles spanned by their corner tiles. Takes
// O(n log n) for n rectangles, whatever their size.
bool CanSlideOnto(std::span<const CellBox> rear, std::span<const CellBox> front, Move move,
                  Bonding bonding);

}  // namespace tiltd
