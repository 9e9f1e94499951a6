// What all of the firmware's logic shares: its tick and a few small helpers.
#pragma once

#include <stdint.h>

#include "firmware/protocol/messages.hpp"

namespace tiltd {
namespace firmware {

using protocol::Array;
using protocol::Drives;
using protocol::Fault;
using protocol::kFullDrive;
using protocol::kNoOutput;
using protocol::kOutputs;
using protocol::PerOutput;

constexpr uint8_t kTick_ms = 5;

constexpr uint16_t Ticks(uint16_t time_ms) { return static_cast<uint16_t>(time_ms / kTick_ms); }

// A guard's finding.
struct Trip {
  Fault fault;
  uint8_t output;
};
constexpr Trip kNoTrip = {Fault::kNone, kNoOutput};

template <typename T>
constexpr T Min(T a, T b) {
  return b < a ? b : a;
}

template <typename T>
constexpr T Max(T a, T b) {
  return a < b ? b : a;
}

constexpr uint16_t Magnitude(int16_t value) {
  return static_cast<uint16_t>(value < 0 ? -static_cast<int32_t>(value) : value);
}

constexpr int16_t WithSignOf(int16_t sign, uint16_t magnitude) {
  return static_cast<int16_t>(sign < 0 ? -static_cast<int16_t>(magnitude) : magnitude);
}

constexpr bool HasBit(uint8_t bits, uint8_t index) { return ((bits >> index) & 1) != 0; }

}  // namespace firmware
}  // namespace tiltd
