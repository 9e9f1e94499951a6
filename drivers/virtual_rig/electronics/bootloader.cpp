#include "drivers/virtual_rig/electronics/bootloader.hpp"

#include <fmt/core.h>
#include <sim_hex.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <string>

#include "planner/base/errors.hpp"

namespace tiltd {

// Record by record, because the library's file reader prints a warning for this file.
std::vector<std::uint8_t> ReadStockBootloader() {
  constexpr const char* kPath =
      "/usr/share/arduino/hardware/arduino/avr/bootloaders/stk500v2/stk500boot_v2_mega2560.hex";
  constexpr int kHeaderSize = 4;  // Count, address and record type.
  constexpr std::size_t kSectionSize = 0x2000;
  std::vector<std::uint8_t> section(kSectionSize, 0xFF);
  bool found = false;
  std::ifstream file(kPath);
  for (std::string line; file >> line;) {
    std::array<std::uint8_t, 262> record{};
    const int size = read_hex_string(line.c_str() + 1, record.data(), record.size());
    const std::size_t offset = record[1] * 256U + record[2] - kBootloaderAddress % 0x10000;
    const bool is_data = size > kHeaderSize + record[0] && record[3] == 0;
    if (!is_data || offset >= kSectionSize || offset + record[0] > kSectionSize) continue;
    std::copy_n(&record[kHeaderSize], record[0], &section[offset]);
    found = true;
  }
  if (found) return section;
  throw RigFault(
      fmt::format("cannot read the Mega's bootloader {}; install arduino-core-avr", kPath));
}

}  // namespace tiltd
