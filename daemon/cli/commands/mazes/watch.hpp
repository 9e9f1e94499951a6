// `simulate --watch`: plays a plan on the screen, and lets the user tilt by hand.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "daemon/cli/command.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// Returns the moves that stand when the user quits. Without a terminal, it prints the board
// after each of the plan's steps instead.
std::vector<Move> WatchPlan(const Arguments& arguments, const Plan& plan,
                            std::optional<std::uint64_t> speed_seed);

}  // namespace tiltd
