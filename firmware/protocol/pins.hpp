// The Mega 2560's pins, as the firmware, the rig file and the emulator all see them.
#pragma once

#include <stdint.h>

#include "firmware/protocol/array.hpp"

namespace tiltd {
namespace protocol {

constexpr uint8_t kEmergencyStopPin = 2;        // Closed to ground means run.
constexpr uint8_t kEnablePin = 3;               // Every SyRen's S2, in packet mode.
constexpr uint8_t kFirstThermistorChannel = 0;  // A0 to A5.
constexpr uint8_t kFirstCurrentChannel = 8;     // A8 to A13.

// Leaves out the pins above, the serial ports, and D13, which the bootloader blinks.
constexpr bool CanCarryPulses(uint8_t pin) {
  return (pin >= 4 && pin <= 12) || (pin >= 22 && pin <= 53);
}

struct PortBit {
  char port;  // 'A' to 'L'.
  uint8_t bit;
};

// Where digital pin 0 to 53 lies on the chip.
inline PortBit LocatePin(uint8_t pin) {
  static constexpr Array<char, 109> kPortAndBit = {
      "E0E1E4E5G5E3H3H4H5H6"  // D0
      "B4B5B6B7J1J0H1H0D3D2"  // D10
      "D1D0A0A1A2A3A4A5A6A7"  // D20
      "C7C6C5C4C3C2C1C0D7G2"  // D30
      "G1G0L7L6L5L4L3L2L1L0"  // D40
      "B3B2B1B0"};            // D50
  const size_t at = static_cast<size_t>(pin) * 2;
  return {kPortAndBit[at], static_cast<uint8_t>(kPortAndBit[at + 1] - '0')};
}

// The address of a port's PIN register; DDR and PORT follow it.
constexpr uint16_t PinRegisterOf(char port) {
  if (port <= 'G') return static_cast<uint16_t>(0x20 + 3 * (port - 'A'));
  return static_cast<uint16_t>(port == 'H' ? 0x100 : 0x103 + 3 * (port - 'J'));
}

}  // namespace protocol
}  // namespace tiltd
