// Keeps heat and fault through a reset (in RAM) and through a power cut (in EEPROM).
#pragma once

#include <stdint.h>

#include "firmware/core/memory.hpp"

namespace tiltd {
namespace firmware {

// Once, at boot.
Memory Recall();

// Exact and immediate, but lost with the power.
void KeepInRam(const Memory& memory);

// Once a tick; writes at most one byte and never waits.
void KeepInEeprom(const Memory& memory);

// Tells the host which program this is.
uint16_t ImageCrc();

}  // namespace firmware
}  // namespace tiltd
