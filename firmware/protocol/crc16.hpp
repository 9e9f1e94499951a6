// CRC-16/CCITT-FALSE, for frames, saved state and the firmware image.
#pragma once

#include <stddef.h>
#include <stdint.h>

namespace tiltd {
namespace protocol {

constexpr uint16_t kCrcStart = 0xFFFF;

// Polynomial 0x1021 a byte at a time, without a table.
inline uint16_t AddToCrc(uint16_t crc, uint8_t byte) {
  auto mixed = static_cast<uint8_t>((crc >> 8) ^ byte);
  mixed ^= static_cast<uint8_t>(mixed >> 4);
  const auto high = static_cast<uint8_t>(crc ^ (mixed << 4) ^ (mixed >> 3));
  const auto low = static_cast<uint8_t>(mixed ^ (mixed << 5));
  return static_cast<uint16_t>((static_cast<uint16_t>(high) << 8) | low);
}

inline uint16_t Crc16(const void* data, size_t size) {
  const auto* bytes = static_cast<const uint8_t*>(data);
  uint16_t crc = kCrcStart;
  for (size_t i = 0; i < size; ++i) crc = AddToCrc(crc, bytes[i]);
  return crc;
}

}  // namespace protocol
}  // namespace tiltd
