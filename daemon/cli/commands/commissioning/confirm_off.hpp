// The end of a command that drives the coils itself.
#pragma once

#include <functional>

#include "drivers/rig/rig_session.hpp"

namespace tiltd {

// Calls `drive`, and disarms however that ends. Unless the Mega then reports zero current, any
// ending becomes a RigFault that says so.
void DriveAndConfirmOff(RigSession& session, const std::function<void()>& drive);

}  // namespace tiltd
