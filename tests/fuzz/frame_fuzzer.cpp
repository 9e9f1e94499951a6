// Any bytes into the frame decoder, and whatever frames they can be made into, into the firmware's
// logic: nothing may overflow, and no drive may pass its limits.
#include <algorithm>
#include <cstdlib>
#include <span>

#include "firmware/core/supervisor.hpp"
#include "tests/firmware/frames.hpp"

namespace tiltd {
namespace {

void RequireOfFrames(bool holds) {
  if (!holds) std::abort();
}

void CheckDecoder(std::span<const std::uint8_t> bytes) {
  for (const Decoded& frame : DecodeAll(bytes)) {
    RequireOfFrames(frame.payload.size() <= protocol::kMaxPayload);
    const auto again =
        FrameOf(frame.type, frame.sequence, frame.payload.data(), frame.payload.size());
    RequireOfFrames(DecodeAll(again) == std::vector{frame});
  }
}

void CheckDrives(const firmware::Supervisor& supervisor) {
  int total = 0;
  for (const int drive : supervisor.drives()) {
    RequireOfFrames(std::abs(drive) <= supervisor.config().limits.coil_drive);
    total += std::abs(drive);
  }
  RequireOfFrames(total <= supervisor.config().limits.total_drive);
  const bool may_drive =
      supervisor.enabled() && supervisor.memory().trip.fault == protocol::Fault::kNone;
  RequireOfFrames(total == 0 || may_drive);
}

// A fuzzer seldom hits a CRC or a valid configuration, so it is given both. Its records are:
// type, payload size, ticks to wait, input levels, payload.
void CheckSupervisor(std::span<const std::uint8_t> bytes) {
  constexpr protocol::Config kValid = {
      protocol::kVersion,
      {protocol::DriverMode::kPulses, 1, 9600, {7, 11, 9, 12, 8, 10}, 1000, 1500, 2000},
      {900, 3000, 10000, 20},
      {10000, 30, 2500, 1000},
      {0, 0, 3950, 1000, 512, 100}};
  firmware::Supervisor supervisor;
  supervisor.Boot({});
  firmware::Inputs inputs{};
  for (std::uint8_t sequence = 0; bytes.size() >= 4; ++sequence) {
    const auto type = static_cast<protocol::Type>(bytes[0]);
    const std::size_t size = std::min<std::size_t>(bytes[1] % 45, bytes.size() - 4);
    std::vector<std::uint8_t> payload(bytes.begin() + 4, bytes.begin() + 4 + size);
    if (type == protocol::Type::kConfigure) {
      payload.resize(sizeof kValid);
      const auto* valid = reinterpret_cast<const std::uint8_t*>(&kValid);
      for (std::size_t i = 0; i < payload.size(); ++i) payload[i] ^= valid[i];
    }
    inputs.emergency_stop_open = bytes[3] == 1;
    std::ranges::fill(inputs.readings.thermistors, bytes[3] * 4);
    std::ranges::fill(inputs.readings.currents, bytes[3] * 4);
    supervisor.Handle({type, sequence, payload.data(), static_cast<std::uint8_t>(payload.size())},
                      inputs);
    for (int tick = 0; tick < bytes[2] % 64; ++tick) {
      supervisor.Tick(inputs);
      CheckDrives(supervisor);
    }
    bytes = bytes.subspan(4 + size);
  }
}

}  // namespace
}  // namespace tiltd

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::span bytes(data, size);
  tiltd::CheckDecoder(bytes);
  // And as the inside of a frame with the right CRC, of any length.
  const auto framed = tiltd::FrameOf(tiltd::protocol::Type::kPing, 0, data, size % 256);
  tiltd::CheckDecoder(framed);
  tiltd::CheckSupervisor(bytes.first(std::min<std::size_t>(size, 256)));  // Ticks are slow.
  return 0;
}
