// Hoppers and delays, stacked beside shafts in which tiles join into the columns of a convex piece.
#pragma once

#include <span>
#include <vector>

#include "planner/factory/staged/subfactory.hpp"

namespace tiltd {

// One subfactory per column, from left to right; each column leaves upwards. The first tiles come
// `delay` cycles late. The hoppers are shaped for the least area of a board that has `around`
// more columns and rows than they.
std::vector<Subfactory> LayOutColumns(std::span<const Cell> convex_piece, int delay, Cell around,
                                      const FactoryRules& rules);

}  // namespace tiltd
