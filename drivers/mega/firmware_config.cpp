#include "drivers/mega/firmware_config.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "firmware/protocol/bounds.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// `value` rounded down, and no higher than the firmware takes: a stricter limit does no harm.
std::uint16_t AtMost(double value, protocol::Range range) {
  return static_cast<std::uint16_t>(std::clamp<double>(value + 1e-6, 0, range.most));
}

// Zero, which no range allows, where the value does not fit.
std::uint16_t Nearest(double value) {
  return value >= 0 && value < UINT16_MAX ? static_cast<std::uint16_t>(std::lround(value)) : 0;
}

std::uint8_t ToBits(const std::array<bool, kCoilCount>& chosen) {
  std::uint8_t bits = 0;
  for (int i = 0; i < kCoilCount; ++i) bits |= chosen[i] ? 1 << i : 0;
  return bits;
}

protocol::OutputConfig ToOutputConfig(const DriverSettings& drivers) {
  protocol::OutputConfig outputs{.mode = drivers.mode,
                                 .packet_lines = static_cast<std::uint8_t>(drivers.packet_lines),
                                 .packet_baud = Nearest(drivers.packet_baud),
                                 .reverse_pulse_us = Nearest(drivers.reverse_pulse_us),
                                 .neutral_pulse_us = Nearest(drivers.neutral_pulse_us),
                                 .forward_pulse_us = Nearest(drivers.forward_pulse_us)};
  std::ranges::copy(drivers.pins, outputs.pulse_pins.begin());
  if (IsValid(outputs)) return outputs;
  throw InputError(fmt::format(
      "board.drivers: the pulses of {}, {} and {} µs do not fit together; reverse, neutral and "
      "forward must each be at least {} µs longer than the one before",
      drivers.reverse_pulse_us, drivers.neutral_pulse_us, drivers.forward_pulse_us,
      protocol::kLeastPulseSpan_us));
}

protocol::LimitConfig ToLimitConfig(const LimitSettings& limits, double full_A) {
  const double drive_per_A = protocol::kFullDrive / full_A;
  const protocol::LimitConfig config{
      .coil_drive = AtMost(limits.coil_current_A * drive_per_A, protocol::kCoilDrive),
      .total_drive = AtMost(limits.total_current_A * drive_per_A, protocol::kTotalDrive),
      .slew_per_s = AtMost(limits.slew_A_per_s * drive_per_A, protocol::kSlew_per_s),
      .on_time_ds = AtMost(limits.on_time_s * 10, protocol::kOnTime_ds)};
  if (IsValid(config)) return config;
  throw InputError(fmt::format(
      "board.limits: these coils draw up to {:.3g} A, and the drivers cannot divide that finely "
      "enough; give currents of at least {:.2g} A and a slew of at least {:.2g} A/s, or lower "
      "the supply",
      full_A, 1.1 / drive_per_A, 1.1 * protocol::kSlew_per_s.least / drive_per_A));
}

protocol::HeatConfig ToHeatConfig(const WindingSettings& coils, double limit_C) {
  const double heating_K_per_s = coils.supply_V * FullCurrent(coils) / coils.heat_capacity_J_per_K;
  const protocol::HeatConfig heat{
      .heating_mK_per_s = Nearest(std::ceil(heating_K_per_s * 1000)),
      .cooling_time_s = Nearest(std::ceil(coils.cooling_time_s)),
      .ambient_cC = static_cast<std::int16_t>(Nearest(coils.ambient_C * 100)),
      .max_rise_cK = static_cast<std::int16_t>(
          AtMost((limit_C - coils.ambient_C) * 100, protocol::kMaxRise_cK))};
  if (!Within(heat.max_rise_cK, protocol::kMaxRise_cK)) {
    throw InputError(fmt::format(
        "board.limits.temperature_C is {}, which leaves no room above the ambient {} °C; give at "
        "least {}",
        limit_C, coils.ambient_C, coils.ambient_C + protocol::kMaxRise_cK.least / 100.0));
  }
  if (IsValid(heat)) return heat;
  throw InputError(fmt::format(
      "board.coils: at full drive such a coil would warm by {:.3g} K/s, and the firmware guards "
      "up to {} K/s; check resistance_ohm and heat_capacity_J_per_K, or lower the supply",
      heating_K_per_s, protocol::kHeating_mK_per_s.most / 1000));
}

protocol::SensorConfig ToSensorConfig(const SensorSettings& sensors, double full_A) {
  constexpr double kCounts_per_V = kAdcSteps / kAdcReference_V;
  const protocol::SensorConfig config{
      .thermistors = ToBits(sensors.thermistors),
      .current_sensors = ToBits(sensors.current_sensors),
      .thermistor_beta_K = Nearest(sensors.thermistor_beta_K),
      .pull_up_permille = Nearest(1000 * sensors.pull_up_ohm / sensors.thermistor_ohm),
      .zero_current_counts = Nearest(sensors.current_zero_V * kCounts_per_V),
      .full_drive_counts = Nearest(sensors.current_V_per_A * full_A * kCounts_per_V)};
  if (IsValid(config)) return config;
  throw InputError(fmt::format(
      "board.sensors: the Mega cannot read these; pull_up_ohm must be {} to {} times "
      "thermistor_ohm, and a current sensor must swing by {:.1f} to {:.0f} V at {:.3g} A",
      protocol::kPullUp_permille.least / 1000.0, protocol::kPullUp_permille.most / 1000,
      protocol::kFullDriveCounts.least / kCounts_per_V,
      std::floor(protocol::kFullDriveCounts.most / kCounts_per_V), full_A));
}

}  // namespace

protocol::Config ToFirmwareConfig(const MegaSettings& settings) {
  const double full_A = FullCurrent(settings.coils);
  return {protocol::kVersion, ToOutputConfig(settings.drivers),
          ToLimitConfig(settings.limits, full_A),
          ToHeatConfig(settings.coils, settings.limits.temperature_C),
          ToSensorConfig(settings.sensors, full_A)};
}

}  // namespace tiltd
