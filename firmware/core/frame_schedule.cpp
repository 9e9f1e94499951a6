// When the drivers are spoken to, in either mode, and when they may be enabled.
#include "firmware/core/frame_schedule.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint8_t kPulseFrameTicks = Ticks(20);
constexpr uint16_t kQuietTicks = Ticks(2000);  // The manual's wait before the autobaud byte.
constexpr uint16_t kAfterAutobaudTicks = Ticks(500);
constexpr uint16_t kRefreshTicks = Ticks(500);
constexpr uint8_t kClosingFrames = 25;  // Zeros are repeated this often before falling quiet.

// Long enough for the drive packets of one line and a timeout packet.
uint8_t PacketFrameTicks(const protocol::OutputConfig& outputs) {
  const uint32_t bits = (kOutputs / outputs.packet_lines + 1U) * 4U * 10U;
  return static_cast<uint8_t>(bits * Ticks(1000) / outputs.packet_baud + 1);
}

}  // namespace

void FrameSchedule::Start(const protocol::OutputConfig& outputs) {
  *this = FrameSchedule();
  packets_ = outputs.mode == protocol::DriverMode::kPackets;
  frame_ticks_ = packets_ ? PacketFrameTicks(outputs) : kPulseFrameTicks;
  // A SyRen may take its first pulse for the centre, so that one is always neutral.
  startup_ticks_ = packets_ ? kQuietTicks + kAfterAutobaudTicks + 1 : 1;
  closing_frames_ = kClosingFrames;
}

Transmission FrameSchedule::Tick(bool armed, bool attended) {
  if (!armed) armed_frames_ = 0;
  if (startup_ticks_ > 0 && --startup_ticks_ > 0) {
    return {startup_ticks_ == kAfterAutobaudTicks, false};
  }
  if (wait_ticks_ > 0 && --wait_ticks_ > 0) return {};
  wait_ticks_ = frame_ticks_;
  if (!armed) return IdleFrame(attended);
  // Raising S2 may resume an old command, so in packet mode a frame of zeros goes first.
  if (!enabled()) ++armed_frames_;
  closing_frames_ = kClosingFrames;
  return {false, true};
}

Transmission FrameSchedule::IdleFrame(bool attended) {
  // Unattended pulses cease: then even a wrong neutral setting ends in the driver's own stop.
  if (!packets_ && attended) closing_frames_ = kClosingFrames;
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
