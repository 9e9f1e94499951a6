// When the drivers are spoken to, in either mode, and when they may be enabled.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

// What goes to the drivers on one tick. A frame is a pulse or a packet for each of them.
struct Transmission {
  bool autobaud;
  bool frame;
};

class FrameSchedule {
 public:
  void Start(const protocol::OutputConfig& outputs);

  // The drivers may hold a drive from before a reset.
  void OweZeros();

  // The next arming begins with frames of zeros again.
  void Disable() { armed_frames_ = 0; }

  Transmission Tick(bool armed);

  // False until the drivers have been brought up.
  bool ready() const { return startup_ticks_ == 0; }

  // Whether frames may carry a drive; in packet mode also the level of the S2 line.
  bool enabled() const;

  uint8_t frame_ms() const { return static_cast<uint8_t>(frame_ticks_ * kTick_ms); }

 private:
  Transmission IdleFrame();

  bool packets_ = false;
  uint8_t frame_ticks_ = 1;
  uint8_t wait_ticks_ = 0;
  uint8_t armed_frames_ = 0;
  uint8_t closing_frames_ = 0;
  uint16_t startup_ticks_ = 0;
  uint16_t idle_ticks_ = 0;
};

}  // namespace firmware
}  // namespace tiltd
