// Reads the thermistor and current inputs in turn.
#pragma once

#include "firmware/core/sensors.hpp"

namespace tiltd {
namespace firmware {

// Collects the conversion that the last call began, and begins the next. Never waits.
void SampleNextInput(Readings& readings);

}  // namespace firmware
}  // namespace tiltd
