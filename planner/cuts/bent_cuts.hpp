// Valid 2-cuts that may turn, from shortest paths in the cut graph.
#pragma once

#include <vector>

#include "planner/cuts/two_cut.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

// Up to `most` cuts whose sides join downwards, the most even first.
std::vector<TwoCut> FindBentCuts(const Shape& shape, Bonding bonding, std::size_t most,
                                 WorkBudget& budget);

}  // namespace tiltd
