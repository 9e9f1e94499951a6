// What a SyRen is told: R/C pulse widths and serial packets.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

constexpr uint8_t kAutobaudByte = 0xAA;

using SyrenPacket = Array<uint8_t, 4>;

// In half microseconds, the pulse timer's unit. Rounds toward neutral.
uint16_t PulseWidth(int16_t drive, const protocol::OutputConfig& outputs);

// Output 0 has address 128. Rounds toward zero.
SyrenPacket DrivePacket(uint8_t output, int16_t drive);

// Asks a driver to stop by itself when packets cease. Older units ignore it.
SyrenPacket TimeoutPacket(uint8_t output);

}  // namespace firmware
}  // namespace tiltd
