// Finds moves that deliver a plan's copies where exact search cannot. They may not be the fewest.
#pragma once

#include <optional>
#include <vector>

#include "planner/search/move_search.hpp"

namespace tiltd {

// The shortest answer among the plan's own moves, every short cycle, and ever wider beam searches.
// The plan must have a target.
std::optional<std::vector<Move>> GuessMovesToDeliver(const Plan& plan, const SearchLimits& limits);

}  // namespace tiltd
