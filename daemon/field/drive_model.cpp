#include "daemon/field/drive_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "drivers/mega/firmware_config.hpp"
#include "firmware/core/frame_schedule.hpp"

namespace tiltd {
namespace {

constexpr double kTurn_rad = 2 * std::numbers::pi;
constexpr double kDegree_rad = kTurn_rad / 360;

// For a request to cross the serial line, and for the Mega to begin a frame.
constexpr double kMegaLatency_s = 0.001;
constexpr int kPacketSteps = 127;
constexpr double kPacketBits = 40;
// Just outside the dead band of 3/127 that a SyRen is taken to have in R/C mode.
constexpr int kLeastPulseDrive = 25;

int FrameMilliseconds(const protocol::OutputConfig& outputs) {
  firmware::FrameSchedule schedule;
  schedule.Start(outputs);
  return schedule.frame_ms();
}

// The outputs are served one after another, and a driver acts at the end of its pulse or packet.
double DelayInFrame_s(const DriverSettings& drivers, int output) {
  if (drivers.mode == DriverMode::kPulses) return (output + 1) * drivers.neutral_pulse_us * 1e-6;
  const int place_on_line = output / drivers.packet_lines;
  return (place_on_line + 1) * kPacketBits / drivers.packet_baud;
}

// What is left of a sine wave that is sampled and held for `hold_s` at a time.
double HoldGain(double hz, double hold_s) {
  const double half_rad = std::numbers::pi * hz * hold_s;
  return half_rad == 0 ? 1 : std::sin(half_rad) / half_rad;
}

// The least drive that the firmware, which rounds down, sends as this many steps.
int DriveOfSteps(long steps) {
  return static_cast<int>((steps * protocol::kFullDrive + kPacketSteps - 1) / kPacketSteps);
}

}  // namespace

CoilCurrents Waveform::At(double progress, double turns) const {
  const std::complex<double> turn = std::polar(1.0, kTurn_rad * turns);
  CoilCurrents values_A{};
  for (int output = 0; output < kCoilCount; ++output) {
    values_A[output] = from_A[output] + (to_A[output] - from_A[output]) * progress +
                       (swing_A[output] * turn).real();
  }
  return values_A;
}

double LargestMagnitude(const CoilCurrents& currents_A) {
  double largest_A = 0;
  for (const double current_A : currents_A) largest_A = std::max(largest_A, std::abs(current_A));
  return largest_A;
}

DriveModel::DriveModel(const MegaSettings& mega, const FieldSettings& field,
                       const Calibration& calibration)
    : coils_(field),
      calibration_(calibration),
      config_(ToFirmwareConfig(mega)),
      full_A_(FullCurrent(mega.coils)),
      frame_ms_(FrameMilliseconds(config_.outputs)) {
  const double in_frame_s =
      (DelayInFrame_s(mega.drivers, 0) + DelayInFrame_s(mega.drivers, kCoilCount - 1)) / 2;
  mean_delay_s_ = kMegaLatency_s + frame_s() / 2 + in_frame_s;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const int output = calibration.coils[coil].output - 1;
    const bool differs = coil >= kTop && field.vertical_inductance_H > 0;
    lags_s_[output] = (differs ? field.vertical_inductance_H : field.inductance_H) /
                      Resistance_ohm(mega.coils, mega.coils.ambient_C);
    skews_s_[output] = DelayInFrame_s(mega.drivers, output) - in_frame_s;
  }
}

Waveform DriveModel::CurrentsFor(const FieldSegment& segment) const {
  if (segment.kind == SegmentKind::kPull) {
    const double toward_rad = segment.toward_deg * kDegree_rad;
    const CoilCurrents currents_A = OutputCurrents(
        calibration_,
        coils_.CurrentsForPull(std::cos(toward_rad), std::sin(toward_rad), segment.pull_mT_m));
    return {currents_A, currents_A};
  }
  const auto currents_for = [&](const Vector3& field_mT) {
    return OutputCurrents(calibration_, coils_.CurrentsForUniformField(field_mT));
  };
  Waveform currents{currents_for(segment.from_mT), currents_for(segment.to_mT)};
  const CoilCurrents cosine_A = currents_for(segment.cosine_mT);
  const CoilCurrents sine_A = currents_for(segment.sine_mT);
  for (int output = 0; output < kCoilCount; ++output) {
    currents.swing_A[output] = std::complex(cosine_A[output], -sine_A[output]) *
                               std::polar(1.0, segment.phase_deg * kDegree_rad);
  }
  return currents;
}

// A coil carries the current i if it is driven with i + (L/R) di/dt.
Waveform DriveModel::DrivesFor(const FieldSegment& segment) const {
  Waveform drives = CurrentsFor(segment);
  const double rad_per_s = kTurn_rad * segment.hz;
  const double gain = HoldGain(segment.hz, frame_s()) * HoldGain(segment.hz, kHostPeriod_s);
  for (int output = 0; output < kCoilCount; ++output) {
    drives.swing_A[output] *= std::complex(1.0, rad_per_s * lags_s_[output]) *
                              std::polar(1.0, rad_per_s * skews_s_[output]) / gain;
    if (segment.kind != SegmentKind::kRamp) continue;
    const double slope_A_per_s = (drives.to_A[output] - drives.from_A[output]) / segment.seconds;
    const double ahead_A = slope_A_per_s * (lags_s_[output] + skews_s_[output]);
    drives.from_A[output] += ahead_A;
    drives.to_A[output] += ahead_A;
  }
  return drives;
}

int DriveModel::least_drive() const {
  return config_.outputs.mode == DriverMode::kPulses ? kLeastPulseDrive : DriveOfSteps(1);
}

protocol::Drives DriveModel::Nearest(const CoilCurrents& drives_A) const {
  protocol::Drives drives{};
  for (int output = 0; output < kCoilCount; ++output) {
    const double share = std::min(std::abs(drives_A[output]) / full_A_, 1.0);
    if (2 * share * protocol::kFullDrive < least_drive()) continue;
    const int nearest = config_.outputs.mode == DriverMode::kPulses
                            ? static_cast<int>(std::lround(share * protocol::kFullDrive))
                            : DriveOfSteps(std::lround(share * kPacketSteps));
    const int size = std::min<int>(std::max(nearest, least_drive()), config_.limits.coil_drive);
    drives[output] = static_cast<std::int16_t>(drives_A[output] < 0 ? -size : size);
  }
  return drives;
}

CoilCurrents DriveModel::InAmperes(const protocol::Drives& drives) const {
  CoilCurrents drives_A{};
  for (int output = 0; output < kCoilCount; ++output) drives_A[output] = InAmperes(drives[output]);
  return drives_A;
}

void DriveModel::Follow(CoilCurrents& currents_A, const CoilCurrents& drives_A,
                        double span_s) const {
  for (int output = 0; output < kCoilCount; ++output) {
    currents_A[output] +=
        (currents_A[output] - drives_A[output]) * std::expm1(-span_s / lags_s_[output]);
  }
}

Vector3 DriveModel::FieldOf(const CoilCurrents& currents_A) const {
  return coils_.FieldAt(CurrentsInCoils(calibration_, currents_A));
}

std::string_view DriveModel::CoilOn(int output) const {
  const auto* wiring = std::ranges::find(calibration_.coils, output + 1, &CoilWiring::output);
  return kCoilNames.at(wiring - calibration_.coils.begin());
}

int DriveModel::slew_per_frame() const {
  return std::max(1, config_.limits.slew_per_s * frame_ms_ / 1000);
}

}  // namespace tiltd
