// The guards that shape a command instead of tripping: coil cap, total cap and slew.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

// Scales all six alike, so that the field keeps its direction.
Drives ScaleIntoLimits(const Drives& wanted, const protocol::LimitConfig& limits);

// One output frame's step toward `target`. The drivers take a frame one after another, so
// the total stays within its cap for every mixture of the old drives and the new.
Drives StepToward(const Drives& now, const Drives& target, uint16_t slew, uint16_t total_drive);

}  // namespace firmware
}  // namespace tiltd
