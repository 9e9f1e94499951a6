// The configurations that the firmware accepts. None of them switches a guard off.
#pragma once

#include <stdint.h>

#include "firmware/protocol/messages.hpp"
#include "firmware/protocol/pins.hpp"

namespace tiltd {
namespace protocol {

struct Range {
  int32_t least;
  int32_t most;
};

constexpr bool Within(int32_t value, Range range) {
  return value >= range.least && value <= range.most;
}

constexpr Range kPacketLines = {1, 3};
constexpr Range kPulse_us = {800, 2200};
constexpr int32_t kLeastPulseSpan_us = 100;
constexpr Range kCoilDrive = {1, kFullDrive};
constexpr Range kTotalDrive = {1, kFullDrive* kOutputs};
constexpr Range kSlew_per_s = {100, 25000};
constexpr Range kOnTime_ds = {1, 6000};
constexpr Range kHeating_mK_per_s = {1, 10000};
constexpr Range kCoolingTime_s = {30, 30000};
constexpr Range kAmbient_cC = {0, 5000};
constexpr Range kMaxRise_cK = {1000, 15000};
constexpr Range kThermistorBeta_K = {2000, 6000};
constexpr Range kPullUp_permille = {20, 10000};
constexpr Range kZeroCurrentCounts = {0, 1023};
constexpr Range kFullDriveCounts = {20, 4000};

constexpr bool IsPacketBaud(int32_t baud) { return baud == 9600 || baud == 19200 || baud == 38400; }

inline bool IsValid(const OutputConfig& outputs) {
  for (uint8_t i = 0; i < kOutputs; ++i) {
    if (!CanCarryPulses(outputs.pulse_pins[i])) return false;
    for (uint8_t j = 0; j < i; ++j) {
      if (outputs.pulse_pins[i] == outputs.pulse_pins[j]) return false;
    }
  }
  const Range neutral_us = {outputs.reverse_pulse_us + kLeastPulseSpan_us,
                            outputs.forward_pulse_us - kLeastPulseSpan_us};
  return outputs.mode <= DriverMode::kPackets && Within(outputs.packet_lines, kPacketLines) &&
         IsPacketBaud(outputs.packet_baud) && Within(outputs.reverse_pulse_us, kPulse_us) &&
         Within(outputs.forward_pulse_us, kPulse_us) &&
         Within(outputs.neutral_pulse_us, neutral_us);
}

inline bool IsValid(const LimitConfig& limits) {
  return Within(limits.coil_drive, kCoilDrive) && Within(limits.total_drive, kTotalDrive) &&
         Within(limits.slew_per_s, kSlew_per_s) && Within(limits.on_time_ds, kOnTime_ds);
}

inline bool IsValid(const HeatConfig& heat) {
  return Within(heat.heating_mK_per_s, kHeating_mK_per_s) &&
         Within(heat.cooling_time_s, kCoolingTime_s) && Within(heat.ambient_cC, kAmbient_cC) &&
         Within(heat.max_rise_cK, kMaxRise_cK);
}

inline bool IsValid(const SensorConfig& sensors) {
  const bool thermistors = Within(sensors.thermistor_beta_K, kThermistorBeta_K) &&
                           Within(sensors.pull_up_permille, kPullUp_permille);
  const bool currents = Within(sensors.zero_current_counts, kZeroCurrentCounts) &&
                        Within(sensors.full_drive_counts, kFullDriveCounts);
  return (sensors.thermistors == 0 || thermistors) && (sensors.current_sensors == 0 || currents);
}

inline bool IsValid(const Config& config) {
  return config.protocol_version == kVersion && IsValid(config.outputs) && IsValid(config.limits) &&
         IsValid(config.heat) && IsValid(config.sensors);
}

}  // namespace protocol
}  // namespace tiltd
