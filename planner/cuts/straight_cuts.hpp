// Valid straight 2-cuts, also through holes.
#pragma once

#include <vector>

#include "planner/cuts/two_cut.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

enum class CutLines : bool { kAtReflexTiles, kAll };

// Up to `most` cuts that run between rows, the most even first. Transpose the shape for columns.
std::vector<TwoCut> FindStraightCuts(const Shape& shape, Bonding bonding, CutLines lines,
                                     std::size_t most, WorkBudget& budget);

}  // namespace tiltd
