// Framing: flag, type, sequence number, payload, CRC-16, flag; and the out-of-band stop.
#pragma once

#include <stdint.h>
#include <string.h>

#include "firmware/protocol/array.hpp"
#include "firmware/protocol/crc16.hpp"
#include "firmware/protocol/messages.hpp"

namespace tiltd {
namespace protocol {

constexpr uint8_t kFlag = 0x7E;
constexpr uint8_t kEscape = 0x7D;
constexpr uint8_t kEscapeMask = 0x20;

// A run of these stops the coils from the receive interrupt. One alone could be noise.
constexpr uint8_t kStopByte = 0x18;
constexpr uint8_t kStopRun = 3;

constexpr uint8_t kMaxPayload = 48;
constexpr uint8_t kFrameOverhead = 4;  // Type, sequence number and CRC.
constexpr uint8_t kMaxEncodedFrame = 2 + 2 * (kFrameOverhead + kMaxPayload);

constexpr bool NeedsEscape(uint8_t byte) {
  // After a reset the bootloader hears our frames; it acts on 0x1B and on '!'.
  return byte == kFlag || byte == kEscape || byte == kStopByte || byte == 0x1B || byte == '!';
}

// A received frame; the payload points into the decoder.
struct Packet {
  Type type;
  uint8_t sequence;
  const uint8_t* payload;
  uint8_t size;
};

// False unless the payload is exactly one Message.
template <typename Message>
bool ReadPayload(const Packet& packet, Message& message) {
  if (packet.size != sizeof message) return false;
  memcpy(&message, packet.payload, sizeof message);
  return true;
}

// Hands each byte of the frame to `put`.
template <typename Sink>
void EncodeFrame(Type type, uint8_t sequence, const void* payload, uint8_t size, Sink put) {
  uint16_t crc = kCrcStart;
  const auto put_escaped = [&](uint8_t byte) {
    crc = AddToCrc(crc, byte);
    if (NeedsEscape(byte)) {
      put(kEscape);
      byte ^= kEscapeMask;
    }
    put(byte);
  };
  put(kFlag);
  put_escaped(static_cast<uint8_t>(type));
  put_escaped(sequence);
  for (uint8_t i = 0; i < size; ++i) put_escaped(static_cast<const uint8_t*>(payload)[i]);
  const uint16_t check = crc;
  put_escaped(static_cast<uint8_t>(check >> 8));
  put_escaped(static_cast<uint8_t>(check));
  put(kFlag);
}

class FrameDecoder {
 public:
  // True if this byte completed a valid frame; packet() then holds it until the next Push.
  bool Push(uint8_t byte) {
    if (byte == kFlag) return Finish();
    if (byte == kEscape && !escaped_) {
      escaped_ = true;
    } else if (NeedsEscape(byte) || size_ == sizeof bytes_) {
      spoiled_ = true;
    } else {
      bytes_[size_++] = escaped_ ? static_cast<uint8_t>(byte ^ kEscapeMask) : byte;
      escaped_ = false;
    }
    return false;
  }

  Packet packet() const {
    return {static_cast<Type>(bytes_[0]), bytes_[1], &bytes_[2], payload_size_};
  }

  // Drops the frame that is under way.
  void Discard() { spoiled_ = true; }

 private:
  bool Finish() {
    // The CRC is sent high byte first, which makes that of a whole frame zero.
    const bool valid =
        !spoiled_ && !escaped_ && size_ >= kFrameOverhead && Crc16(&bytes_, size_) == 0;
    if (valid) payload_size_ = static_cast<uint8_t>(size_ - kFrameOverhead);
    size_ = 0;
    escaped_ = false;
    spoiled_ = false;
    return valid;
  }

  Array<uint8_t, kFrameOverhead + kMaxPayload> bytes_{};
  uint8_t size_ = 0;
  uint8_t payload_size_ = 0;
  bool escaped_ = false;
  bool spoiled_ = false;
};

class StopDetector {
 public:
  // True from the byte that completes a run of stop bytes to the end of that run.
  bool Push(uint8_t byte) {
    if (byte != kStopByte) {
      run_ = 0;
    } else if (run_ < kStopRun) {
      ++run_;
    }
    return run_ == kStopRun;
  }

 private:
  uint8_t run_ = 0;
};

}  // namespace protocol
}  // namespace tiltd
