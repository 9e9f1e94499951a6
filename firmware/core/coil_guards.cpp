// The guards that watch each coil: heat, on-time and, where it is measured, current.
#include "firmware/core/coil_guards.hpp"

namespace tiltd {
namespace firmware {
namespace {

// Each coil takes its turn once a step, on a tick of its own, which keeps every tick short.
constexpr uint8_t kStepTicks = Ticks(100);
constexpr float kStep_s = 0.1F;
constexpr uint8_t kRestTicks = Ticks(protocol::kRest_ms);
constexpr float kCopper_per_K = 0.0039F;
constexpr float kHottest_K = 300;  // Keeps hundredths of a kelvin within 16 bits.

constexpr uint8_t kStepsOverCurrent = 2;
constexpr uint8_t kStepsWithoutCurrent = 10;
constexpr uint16_t kSensorNoiseDrive = 100;

// A measured current may pass its limit by a quarter: cheap sensors are that far off.
constexpr bool Exceeds(uint16_t measured, uint16_t limit) {
  return measured > limit + limit / 4 + kSensorNoiseDrive;
}

// True once `condition` has held `steps` times in a row.
bool HasLasted(bool condition, uint8_t& count, uint8_t steps) {
  count = condition ? Min(static_cast<uint8_t>(count + 1), steps) : 0;
  return count == steps;
}

}  // namespace

void CoilGuards::Restore(const PerOutput<int16_t>& rise_cK, uint16_t extra_cK) {
  for (uint8_t i = 0; i < kOutputs; ++i) {
    rise_cK_[i] = static_cast<int16_t>(rise_cK[i] + extra_cK);
    coils_[i].rise_K = static_cast<float>(rise_cK_[i]) / 100;
  }
}

Trip CoilGuards::Tick(const protocol::Config& config, const Drives& drives,
                      const Readings& readings) {
  for (uint8_t i = 0; i < kOutputs; ++i) {
    Coil& coil = coils_[i];
    if (drives[i] != 0) {
      coil.ticks_at_zero = 0;
      coil.squared_drive_sum += static_cast<uint32_t>(static_cast<int32_t>(drives[i]) * drives[i]);
    } else if (HasLasted(true, coil.ticks_at_zero, kRestTicks)) {
      coil.on_time_ds = 0;
    }
  }
  const uint8_t output = phase_;
  if (++phase_ == kStepTicks) phase_ = 0;
  if (output >= kOutputs) return kNoTrip;

  coils_[output].measured_drive = HasBit(config.sensors.current_sensors, output)
                                      ? MeasuredDrive(readings.currents[output], config.sensors)
                                      : 0;
  const bool driven = coils_[output].squared_drive_sum != 0;
  const Array<Fault, 3> findings = {{StepHeat(output, config, readings),
                                     StepCurrent(output, config, drives[output]),
                                     StepOnTime(output, config, driven)}};
  for (const Fault fault : findings) {
    if (fault != Fault::kNone) return {fault, output};
  }
  return kNoTrip;
}

Fault CoilGuards::StepHeat(uint8_t output, const protocol::Config& config,
                           const Readings& readings) {
  Coil& coil = coils_[output];
  // As a share of the power at full drive. A warm coil draws less for the same drive, so
  // without a sensor this errs on the hot side.
  constexpr float kFullSquared = static_cast<float>(kFullDrive) * kFullDrive;
  float power = static_cast<float>(coil.squared_drive_sum) * (1 / (kFullSquared * kStepTicks));
  coil.squared_drive_sum = 0;
  if (HasBit(config.sensors.current_sensors, output)) {
    const auto measured = static_cast<float>(coil.measured_drive);
    power = measured * measured * (1 / kFullSquared) * (1 + kCopper_per_K * coil.rise_K);
  }
  const float heating_K_per_s = power * static_cast<float>(config.heat.heating_mK_per_s) * 0.001F;
  const float cooling_K_per_s = coil.rise_K / static_cast<float>(config.heat.cooling_time_s);
  coil.rise_K += (heating_K_per_s - cooling_K_per_s) * kStep_s;

  const bool fitted = HasBit(config.sensors.thermistors, output);
  const bool sound = IsThermistorSound(readings.thermistors[output]);
  if (fitted && sound) {
    coil.rise_K = ThermistorCelsius(readings.thermistors[output], config.sensors) -
                  static_cast<float>(config.heat.ambient_cC) * 0.01F;
  }
  coil.rise_K = Min(coil.rise_K, kHottest_K);
  rise_cK_[output] = static_cast<int16_t>(__builtin_lround(coil.rise_K * 100));

  if (fitted && !sound) return Fault::kThermistor;
  return rise_cK_[output] >= TripRise_cK(config.heat) ? Fault::kOverheat : Fault::kNone;
}

Fault CoilGuards::StepCurrent(uint8_t output, const protocol::Config& config, int16_t drive) {
  Coil& coil = coils_[output];
  const bool fitted = HasBit(config.sensors.current_sensors, output);
  uint16_t total = 0;
  for (const Coil& each : coils_) total += each.measured_drive;
  const bool over =
      Exceeds(coil.measured_drive, config.limits.coil_drive) ||
      (coil.measured_drive > kSensorNoiseDrive && Exceeds(total, config.limits.total_drive));
  // A dead sensor would blind the heat model, so it has to be noticed.
  const bool missing = fitted && Magnitude(drive) > 2 * kSensorNoiseDrive &&
                       coil.measured_drive < Magnitude(drive) / 4;
  if (HasLasted(over, coil.steps_over_current, kStepsOverCurrent)) return Fault::kOverCurrent;
  return HasLasted(missing, coil.steps_without_current, kStepsWithoutCurrent) ? Fault::kNoCurrent
                                                                              : Fault::kNone;
}

Fault CoilGuards::StepOnTime(uint8_t output, const protocol::Config& config, bool driven) {
  if (!driven) return Fault::kNone;
  return ++coils_[output].on_time_ds >= config.limits.on_time_ds ? Fault::kOnTime : Fault::kNone;
}

bool CoilGuards::Persists(Trip trip, const protocol::Config& config,
                          const Readings& readings) const {
  if (trip.output >= kOutputs) return false;
  const Coil& coil = coils_[trip.output];
  switch (trip.fault) {
    case Fault::kOverheat:
      return rise_cK_[trip.output] > TripRise_cK(config.heat) - protocol::kCoolToClear_cK;
    case Fault::kOnTime:
      return coil.ticks_at_zero < kRestTicks;
    case Fault::kOverCurrent:
      return coil.steps_over_current > 0;
    case Fault::kThermistor:
      return HasBit(config.sensors.thermistors, trip.output) &&
             !IsThermistorSound(readings.thermistors[trip.output]);
    default:
      return false;
  }
}

PerOutput<uint16_t> CoilGuards::on_time_ds() const {
  PerOutput<uint16_t> on_time_ds{};
  for (uint8_t i = 0; i < kOutputs; ++i) on_time_ds[i] = coils_[i].on_time_ds;
  return on_time_ds;
}

}  // namespace firmware
}  // namespace tiltd
