// When the drivers are spoken to, in either mode, and when they may be enabled.
#include "firmware/core/frame_schedule.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint8_t kPulseFrameTicks = Ticks(20);
constexpr uint16_t kQuietTicks = Ticks(2000);  // The manual's wait before the autobaud byte.
constexpr uint16_t kAfterAutobaudTicks = Ticks(500);
constexpr uint16_t kRefreshTicks = Ticks(500);

// Frames of zeros before the first drive. Raising S2 may resume an old command.
constexpr uint8_t kOpeningPacketFrames = 1;
constexpr uint8_t kOpeningPulseFrames = Ticks(protocol::kWakingPulses_ms) / kPulseFrameTicks;

// Frames of zeros after the last drive. A neutral pulse stops a SyRen sooner than silence does,
// but only silence stops it if the neutral is set wrongly; so there is one, and one to spare.
constexpr uint8_t kClosingPacketFrames = 25;
constexpr uint8_t kClosingPulseFrames = 2;

// Long enough for the drive packets of one line and a timeout packet.
uint8_t PacketFrameTicks(const protocol::OutputConfig& outputs) {
  const uint32_t bits = (kOutputs / outputs.packet_lines + 1U) * 4U * 10U;
  return static_cast<uint8_t>(bits * Ticks(1000) / outputs.packet_baud + 1);
}

}  // namespace

void FrameSchedule::Start(const protocol::OutputConfig& outputs) {
  const bool zeros_owed = closing_frames_ > 0;
  *this = FrameSchedule();
  packets_ = outputs.mode == protocol::DriverMode::kPackets;
  frame_ticks_ = packets_ ? PacketFrameTicks(outputs) : kPulseFrameTicks;
  startup_ticks_ = packets_ ? kQuietTicks + kAfterAutobaudTicks + 1 : 1;
  if (packets_ || zeros_owed) OweZeros();
}

void FrameSchedule::OweZeros() {
  closing_frames_ = packets_ ? kClosingPacketFrames : kClosingPulseFrames;
}

bool FrameSchedule::enabled() const {
  return armed_frames_ > (packets_ ? kOpeningPacketFrames : kOpeningPulseFrames);
}

Transmission FrameSchedule::Tick(bool armed) {
  if (startup_ticks_ > 0 && --startup_ticks_ > 0) {
    return {startup_ticks_ == kAfterAutobaudTicks, false};
  }
  if (wait_ticks_ > 0 && --wait_ticks_ > 0) return {};
  wait_ticks_ = frame_ticks_;
  if (!armed) return IdleFrame();
  if (!enabled()) ++armed_frames_;
  OweZeros();
  return {false, true};
}

Transmission FrameSchedule::IdleFrame() {
  if (closing_frames_ > 0) {
    --closing_frames_;
    return {false, true};
  }
  // Idle packets come in rare bursts that begin with the autobaud byte, which is therefore
  // the first thing that a driver hears if it is powered late.
  if (!packets_) return {};
  idle_ticks_ += frame_ticks_;
  if (idle_ticks_ + frame_ticks_ <= kRefreshTicks) return {};
  idle_ticks_ = 0;
  return {true, true};
}

}  // namespace firmware
}  // namespace tiltd
