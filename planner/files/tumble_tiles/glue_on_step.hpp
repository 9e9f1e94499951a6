// TumbleTiles bonds tiles only where they come to rest, unless its "Glue on Step" is on. The tilt
// model also bonds them in passing.
#pragma once

#include <optional>
#include <string>

#include "planner/model/plan.hpp"

namespace tiltd {

// A warning if the setting changes how the plan's steps end, or if that was too much to find out.
// For a plan without steps, any moves are tried.
std::optional<std::string> GlueOnStepWarning(const Plan& plan);

}  // namespace tiltd
