// The firmware that ships with this build.
#pragma once

#include <cstdint>
#include <string_view>

#include "firmware/protocol/crc16.hpp"

namespace tiltd {

// The bytes of the Mega's flash, from address 0.
std::string_view FirmwareImage();

// What that firmware reports in its hello.
inline std::uint16_t FirmwareImageCrc() {
  return protocol::Crc16(FirmwareImage().data(), FirmwareImage().size());
}

}  // namespace tiltd
