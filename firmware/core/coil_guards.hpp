// The guards that watch each coil: heat, on-time and, where it is measured, current.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"
#include "firmware/core/sensors.hpp"

namespace tiltd {
namespace firmware {

class CoilGuards {
 public:
  // Takes over the heat that was known before a reset.
  void Restore(const PerOutput<int16_t>& rise_cK, uint16_t extra_cK);

  // Once a tick. A finding is repeated for as long as its cause lasts.
  Trip Tick(const protocol::Config& config, const Drives& drives, const Readings& readings);

  // Whether it is too early to clear this finding.
  bool Persists(Trip trip, const protocol::Config& config, const Readings& readings) const;

  PerOutput<int16_t> rise_cK() const { return rise_cK_; }
  PerOutput<uint16_t> on_time_ds() const;

 private:
  struct Coil {
    float rise_K;
    uint32_t squared_drive_sum;  // Over the ticks since the last heat step.
    uint16_t measured_drive;
    uint16_t on_time_ds;
    uint8_t ticks_at_zero;
    uint8_t steps_over_current;
    uint8_t steps_without_current;
  };

  Fault StepHeat(uint8_t output, const protocol::Config& config, const Readings& readings);
  Fault StepCurrent(uint8_t output, const protocol::Config& config, int16_t drive);
  Fault StepOnTime(uint8_t output, const protocol::Config& config, bool driven);

  PerOutput<Coil> coils_{};
  PerOutput<int16_t> rise_cK_{};
  uint8_t phase_ = 0;
};

}  // namespace firmware
}  // namespace tiltd
