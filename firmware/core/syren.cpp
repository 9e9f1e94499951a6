// What a SyRen is told: R/C pulse widths and serial packets.
#include "firmware/core/syren.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint8_t kFirstAddress = 128;
constexpr uint8_t kForwardCommand = 0;
constexpr uint8_t kReverseCommand = 1;
constexpr uint8_t kTimeoutCommand = 14;
constexpr uint8_t kDriverTimeout_ds = 2;
constexpr uint8_t kFullData = 127;
constexpr uint8_t kLargestData = 126;  // As far as the vendor's library goes.

SyrenPacket MakePacket(uint8_t output, uint8_t command, uint8_t data) {
  const auto address = static_cast<uint8_t>(kFirstAddress + output);
  return {{address, command, data, static_cast<uint8_t>((address + command + data) & 0x7F)}};
}

// That share of `full` which `drive` is of full drive.
uint16_t ShareOf(uint16_t full, int16_t drive) {
  if (drive == 0) return 0;  // The usual case, and a division takes 40 µs.
  return static_cast<uint16_t>(static_cast<uint32_t>(full) * Magnitude(drive) / kFullDrive);
}

}  // namespace

uint16_t PulseWidth(int16_t drive, const protocol::OutputConfig& outputs) {
  const uint16_t end_us = drive < 0 ? outputs.reverse_pulse_us : outputs.forward_pulse_us;
  const uint16_t span = Magnitude(static_cast<int16_t>(2 * (end_us - outputs.neutral_pulse_us)));
  return static_cast<uint16_t>(2 * outputs.neutral_pulse_us +
                               WithSignOf(drive, ShareOf(span, drive)));
}

SyrenPacket DrivePacket(uint8_t output, int16_t drive) {
  return MakePacket(output, drive < 0 ? kReverseCommand : kForwardCommand,
                    Min(static_cast<uint8_t>(ShareOf(kFullData, drive)), kLargestData));
}

SyrenPacket TimeoutPacket(uint8_t output) {
  return MakePacket(output, kTimeoutCommand, kDriverTimeout_ds);
}

}  // namespace firmware
}  // namespace tiltd
