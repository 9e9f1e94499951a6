// The Mega's stock bootloader, from Debian's arduino-core-avr.
#pragma once

#include <cstdint>
#include <vector>

namespace tiltd {

inline constexpr std::uint32_t kBootloaderAddress = 0x3E000;

// The 8 KiB from kBootloaderAddress on. Throws RigFault if the package is not installed.
std::vector<std::uint8_t> ReadStockBootloader();

}  // namespace tiltd
