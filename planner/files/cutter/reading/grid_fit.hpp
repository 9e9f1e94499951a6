// Finds where the grid of a sheet lies, and its pitch. Clearance and kerf move the two sides of a
// channel in opposite ways, so the edges gather at two places in each cell, with the line between.
#pragma once

#include "planner/files/cutter/reading/sheet_cells.hpp"

namespace tiltd {

// A share of the edges that leaves only the odd stray.
inline constexpr double kGoodGridShare = 0.98;

// Enough for a sheet at the limits, and for many tries at a usual one.
inline constexpr std::int64_t kGridWork = 400'000'000;

// The cells whose centres lie on the sheet, for grid lines through `crossing`. Nothing if there are
// none, or more than the limit.
std::optional<SheetGrid> GridThrough(const DrawnSheet& sheet, Spot crossing, double pitch);

// The best fit, however poor. Of equal ones, that whose channels are widened most nearly as
// expected. Nothing if the sheet is too large, or `work` runs out.
std::optional<SheetCells> FitGrid(const DrawnSheet& sheet, double pitch,
                                  double expected_widening_cells, std::int64_t& work);

// The coarsest pitch that fits well, if a short search finds one.
std::optional<double> FindGridPitch(const DrawnSheet& sheet);

}  // namespace tiltd
