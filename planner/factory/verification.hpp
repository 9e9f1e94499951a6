// The simulation that every factory passes before it becomes a plan.
#pragma once

#include "planner/model/plan.hpp"

namespace tiltd {

// Whether the plan delivers every copy on its move and leaves no tile behind, in lock-step and at
// random speeds. The plan is as it was afterwards.
bool PassesSimulation(Plan& plan, int first_delivery);

}  // namespace tiltd
