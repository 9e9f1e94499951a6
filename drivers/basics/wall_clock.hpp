// The clock of a real rig.
#pragma once

namespace tiltd {

// Monotonic.
double WallClockSeconds();

}  // namespace tiltd
