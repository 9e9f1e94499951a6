// From a segment to the drives that make the coils follow it, given how the Mega, the drivers and
// the coils delay and round a command. A drive is given as the current that it would settle at.
#pragma once

#include <array>
#include <complex>
#include <string_view>

#include "daemon/field/program.hpp"
#include "drivers/field/calibration.hpp"
#include "drivers/mega/mega_settings.hpp"

namespace tiltd {

// For each output, a straight line plus a sine wave.
struct Waveform {
  CoilCurrents from_A{};
  CoilCurrents to_A{};
  std::array<std::complex<double>, kCoilCount> swing_A{};

  // `progress` runs from 0 to 1 along the line, and `turns` counts the wave's periods.
  [[nodiscard]] CoilCurrents At(double progress, double turns) const;
  [[nodiscard]] CoilCurrents At(const FieldSegment& segment, double elapsed_s) const {
    return At(elapsed_s / segment.seconds, elapsed_s * segment.hz);
  }
};

double LargestMagnitude(const CoilCurrents& currents_A);

class DriveModel {
 public:
  // How often the host sends new drives while it plays.
  static constexpr double kHostPeriod_s = 0.005;

  DriveModel(const MegaSettings& mega, const FieldSettings& field, const Calibration& calibration);

  // The currents that the segment asks for.
  [[nodiscard]] Waveform CurrentsFor(const FieldSegment& segment) const;
  // The drives that give them, if each is sent lead_s() early. A jump is not hastened: the host
  // does not know when the Mega's frames fall, so a kick could be taken twice and overshoot.
  [[nodiscard]] Waveform DrivesFor(const FieldSegment& segment) const;

  // The nearest drives that the drivers can give; left to themselves they would round down.
  [[nodiscard]] protocol::Drives Nearest(const CoilCurrents& drives_A) const;
  [[nodiscard]] CoilCurrents InAmperes(const protocol::Drives& drives) const;
  [[nodiscard]] double InAmperes(int drive) const { return drive * full_A_ / protocol::kFullDrive; }
  [[nodiscard]] int least_drive() const;

  // Lets `currents_A` approach the drives for `span_s`, as the coils do.
  void Follow(CoilCurrents& currents_A, const CoilCurrents& drives_A, double span_s) const;
  [[nodiscard]] Vector3 FieldOf(const CoilCurrents& currents_A) const;
  [[nodiscard]] std::string_view CoilOn(int output) const;

  [[nodiscard]] const protocol::Config& config() const { return config_; }
  // Between two commands from the Mega to a driver.
  [[nodiscard]] double frame_s() const { return frame_ms_ / 1000.0; }
  // Between two changes that can be relied on: the frame, unless the host is slower.
  [[nodiscard]] double update_s() const { return std::max(frame_s(), 2 * kHostPeriod_s); }
  [[nodiscard]] int slew_per_frame() const;
  [[nodiscard]] double slew_A_per_s() const { return InAmperes(slew_per_frame()) / frame_s(); }
  // From sending a drive until it acts on this output, on average.
  [[nodiscard]] double delay_s(int output) const { return mean_delay_s_ + skews_s_[output]; }
  [[nodiscard]] double lead_s() const { return mean_delay_s_ + kHostPeriod_s / 2; }
  // The coil's time constant, L/R.
  [[nodiscard]] double lag_s(int output) const { return lags_s_[output]; }

 private:
  CoilModel coils_;
  Calibration calibration_;
  protocol::Config config_;
  double full_A_;
  int frame_ms_;
  double mean_delay_s_ = 0;
  std::array<double, kCoilCount> skews_s_{};  // How much later than the mean an output is served.
  std::array<double, kCoilCount> lags_s_{};
};

}  // namespace tiltd
