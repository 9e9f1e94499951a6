// From settings to a rig.
#pragma once

#include <cstdint>

#include "daemon/settings/rig_settings.hpp"
#include "drivers/rig/rig_session.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// Not yet connected. A virtual rig is built around the plan's board; a real one ignores the plan
// and the seed.
RigSession OpenRig(const RigSettings& settings, const Plan& plan, std::uint64_t seed);

// The rig's vision settings. Where they do not say how a symmetric maze lies and the virtual
// camera is neither turned nor mirrored, it lies upright.
VisionSettings VisionFor(const RigSettings& settings);

}  // namespace tiltd
