// Frames as byte vectors, for tests that speak the protocol themselves.
#pragma once

#include <cstdint>
#include <vector>

#include "firmware/protocol/frame.hpp"

namespace tiltd {

inline std::vector<std::uint8_t> FrameOf(protocol::Type type, int sequence,
                                         const void* payload = nullptr, std::size_t size = 0) {
  std::vector<std::uint8_t> bytes;
  EncodeFrame(type, sequence, payload, size, [&](std::uint8_t byte) { bytes.push_back(byte); });
  return bytes;
}

struct Decoded {
  protocol::Type type;
  int sequence;
  std::vector<std::uint8_t> payload;
  bool operator==(const Decoded&) const = default;
};

template <class Bytes>
std::vector<Decoded> DecodeAll(const Bytes& bytes) {
  std::vector<Decoded> frames;
  protocol::FrameDecoder decoder;
  for (const std::uint8_t byte : bytes) {
    if (!decoder.Push(byte)) continue;
    const protocol::Packet packet = decoder.packet();
    frames.push_back(
        {packet.type, packet.sequence, {packet.payload, packet.payload + packet.size}});
  }
  return frames;
}

}  // namespace tiltd
