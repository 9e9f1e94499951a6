// The experiments that tell how the top and bottom coils are wired.
#include "daemon/commissioning/calibration/vertical_coils.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tiltd {

VerticalCoils::VerticalCoils(Probe& probe, SideCoils& sides, const CoilModel& model, double limit_A)
    : probe_(probe), sides_(sides), model_(model) {
  // Enough that the magnet still moves when a vertical coil takes a third of the pull away.
  constexpr double kCurrentOverBreakaway = 1.35;
  constexpr double kTippingShare = 0.6;
  constexpr double kWeakerShare = 0.75;
  const double weakest_gain = std::min(sides.wiring(kX1).gain, sides.wiring(kX2).gain);
  side_A_ = std::min(kCurrentOverBreakaway * sides.MeanBreakaway_A(), limit_A * weakest_gain);
  const Vector3 field_mT_per_A = model.FieldAt({1, 0, 0, 0, 1, 0});
  vertical_A_ = std::min(limit_A, kTippingShare * side_A_ * field_mT_per_A.x / field_mT_per_A.z);

  // Speed is proportional to the pull less the friction.
  const double ratio = std::min(SpeedRatio({.side_share = kWeakerShare}), kWeakerShare);
  friction_share_ = (kWeakerShare - ratio) / (1 - ratio);
}

double VerticalCoils::SpeedRatio(const PullChange& change) {
  constexpr double kRunUp_cells = 8;
  double share_of_speed = 0;
  // The pull grows along the way, so the change comes last going right and first going left.
  for (const int side : {kX1, kX2}) {
    const CoilWiring& wiring = sides_.wiring(side);
    CoilCurrents plain_A{};
    plain_A[wiring.output - 1] = (wiring.reversed ? -side_A_ : side_A_) / wiring.gain;
    CoilCurrents changed_A = plain_A;
    changed_A[wiring.output - 1] *= change.side_share;
    changed_A[change.output] += change.output_A;

    const Point direction = kSideDirections[side];
    double early = 0;
    double late = 0;
    // The magnet may be stuck, or else the change stops it every time.
    for (int tries = 0; tries < kExperimentTries && early <= 0; ++tries) {
      sides_.MoveMagnetTo(direction * -kRunUp_cells);
      early = Dot(probe_.Velocity(side == kX1 ? plain_A : changed_A), direction);
      late = Dot(probe_.Velocity(side == kX1 ? changed_A : plain_A), direction);
      probe_.Rest();
    }
    if ((side == kX1 ? early : late) <= 0) {
      throw UnclearExperiment("the magnet stuck. Clean the plate, and calibrate again");
    }
    share_of_speed += std::max(0.0, side == kX1 ? late : early) / (early + late) / 2;
  }
  return share_of_speed / (1 - share_of_speed);
}

VerticalFit VerticalCoils::Measure(int output) {
  const double forward = SpeedRatio({.output = output, .output_A = vertical_A_});
  const double backward = SpeedRatio({.output = output, .output_A = -vertical_A_});
  const auto expected = [&](double vertical_A) {
    const double pull_share =
        model_.PullAt({side_A_, 0, 0, 0, vertical_A, 0}).x / model_.PullAt({side_A_}).x;
    return std::max(0.0, pull_share - friction_share_) / (1 - friction_share_);
  };
  constexpr int kStepsPerUnitGain = 100;
  constexpr int kLastStep = 3 * kStepsPerUnitGain;
  VerticalFit best{.misfit = std::numeric_limits<double>::infinity()};
  for (int step = -kLastStep; step <= kLastStep; ++step) {
    const double gain = 1.0 * step / kStepsPerUnitGain;
    const double misfit = std::hypot(expected(gain * vertical_A_) - forward,
                                     expected(-gain * vertical_A_) - backward);
    if (misfit < best.misfit) best = {gain, misfit};
  }
  return best;
}

}  // namespace tiltd
