// The experiments that tell how the four side coils are wired.
#include "daemon/commissioning/calibration/side_coils.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace tiltd {
namespace {

constexpr std::array<std::string_view, kSideCoils> kSideWords = {"right", "left", "up", "down"};

// The signs of a current.
constexpr double kForward = 1;
constexpr double kBackward = -1;

// Once round the workspace. Coming back to the start checks the three steps before.
constexpr std::array<int, kSideCoils + 1> kSidesInTurn = {kX1, kY1, kX2, kY2, kX1};

std::optional<int> SideToward(Point direction) {
  constexpr double kCosineOf30Degrees = 0.866;
  for (int side = 0; side < kSideCoils; ++side) {
    if (Dot(direction, kSideDirections[side]) > kCosineOf30Degrees) return side;
  }
  return std::nullopt;
}

}  // namespace

std::string SideCoils::Describe(int side) const {
  return fmt::format("output {} (coil {})", wiring(side).output, kCoilNames[side]);
}

double SideCoils::MeanBreakaway_A() const {
  double product = 1;
  for (const auto& side : sides_) product *= side->breakaway_A;
  return std::pow(product, 1.0 / kSideCoils);
}

void SideCoils::MoveMagnetTo(Point goal_cells) {
  constexpr double kNearEnough_cells = 1;
  constexpr double kCurrentOverBreakaway = 1.2;
  for (int side = 0; side < kSideCoils; ++side) {
    const Point direction = kSideDirections[side];
    const double remaining_cells = Dot(goal_cells - probe_.position_cells(), direction);
    if (!sides_[side] || remaining_cells <= kNearEnough_cells) continue;
    CoilCurrents currents_A{};
    currents_A[wiring(side).output - 1] =
        std::min(limit_A_, kCurrentOverBreakaway * sides_[side]->breakaway_A);
    // It coasts the rest of the way while the current dies.
    probe_.PullUntil(currents_A, direction, Dot(goal_cells, direction) - kNearEnough_cells);
  }
}

void SideCoils::TryOutput(int output) {
  MoveMagnetTo({});
  const std::optional<Breakaway> pull = probe_.Ramp(output, limit_A_);
  const std::optional<int> side = pull ? SideToward(pull->direction) : std::nullopt;
  // Off the middle, a vertical coil can move the magnet too, but it needs far more current.
  if (side && (!sides_[*side] || pull->current_A < sides_[*side]->breakaway_A)) {
    sides_[*side] = Side{.wiring = {.output = output + 1}, .breakaway_A = pull->current_A};
  }
}

void SideCoils::FindOutputs() {
  std::vector<std::string_view> missing;
  // A magnet that lay against a wall shows the coil behind it only in a later round.
  for (int round = 0; round < kExperimentTries; ++round) {
    for (int output = 0; output < kCoilCount; ++output) {
      const auto is_on_output = [&](const auto& side) {
        return side && side->wiring.output == output + 1;
      };
      if (std::ranges::none_of(sides_, is_on_output)) TryOutput(output);
    }
    missing.clear();
    for (int side = 0; side < kSideCoils; ++side) {
      if (!sides_[side]) missing.push_back(kSideWords[side]);
    }
    if (missing.empty()) return;
    if (missing.size() == kSideCoils && round > 0) break;
  }
  if (missing.size() == kSideCoils) {
    throw CalibrationFailure(fmt::format(
        "no output pulled the magnet toward a side of the plate with up to {:.2f} A. Check the "
        "drivers' supply and switches, that the magnet is loose, and that the plate lies square",
        limit_A_));
  }
  throw CalibrationFailure(
      fmt::format("no output pulled the magnet {} with up to {:.2f} A. Check the coil on that "
                  "side, its driver and its signal wire",
                  fmt::join(missing, " or "), limit_A_));
}

double SideCoils::MeasureBreakaway_A(int side, double sign) {
  MoveMagnetTo({});
  const std::optional<Breakaway> pull = probe_.Ramp(wiring(side).output - 1, sign * limit_A_);
  const bool toward_side = pull && SideToward(pull->direction) == side;
  return toward_side ? pull->current_A : std::numeric_limits<double>::infinity();
}

void SideCoils::CheckBothDirections(int side) {
  constexpr double kMostImbalance = 1.4;
  double forward_A = sides_[side]->breakaway_A;
  double backward_A = MeasureBreakaway_A(side, kBackward);
  const auto balanced = [&] {
    return std::max(forward_A, backward_A) <= kMostImbalance * std::min(forward_A, backward_A);
  };
  // Sticking only ever raises a current, so the higher is measured again.
  for (int tries = 1; tries < kExperimentTries && !balanced(); ++tries) {
    double& higher_A = forward_A > backward_A ? forward_A : backward_A;
    higher_A =
        std::min(higher_A, MeasureBreakaway_A(side, forward_A > backward_A ? kForward : kBackward));
  }
  if (std::isinf(backward_A)) {
    throw CalibrationFailure(
        fmt::format("{} pulls with a positive current, but not with a negative one. Check its "
                    "driver's switches",
                    Describe(side)));
  }
  if (!balanced()) {
    throw CalibrationFailure(fmt::format(
        "{} moves the magnet at +{:.2f} A, but at -{:.2f} A the other way round. In R/C mode, set "
        "board.drivers.neutral_pulse_us to where the supply's current is least; else check its "
        "driver",
        Describe(side), forward_A, backward_A));
  }
  sides_[side]->breakaway_A = (forward_A + backward_A) / 2;
}

Point SideCoils::SlideBetween(int first, double first_A, int second, double second_A) {
  // The slide crosses the middle, where the two coils are equally far away.
  constexpr double kRunUp_cells = 3;
  MoveMagnetTo((kSideDirections[first] + kSideDirections[second]) * -kRunUp_cells);
  const double within_limit =
      std::min(1.0, limit_A_ / std::max(std::abs(first_A), std::abs(second_A)));
  CoilCurrents currents_A{};
  currents_A[wiring(first).output - 1] = first_A * within_limit;
  currents_A[wiring(second).output - 1] = second_A * within_limit;
  const Point velocity = probe_.Velocity(currents_A);
  probe_.Rest();
  return {Dot(velocity, kSideDirections[first]), Dot(velocity, kSideDirections[second])};
}

void SideCoils::FindPolarities() {
  constexpr double kLeastContrast = 1.5;
  constexpr double kStandstill_cells_per_s = 0.1;
  for (int step = 0; step < kSideCoils; ++step) {
    const int first = kSidesInTurn[step];
    const int second = kSidesInTurn[step + 1];
    const auto diagonal_speed = [&](double sign) {
      const Point speeds = SlideBetween(first, sides_[first]->breakaway_A, second,
                                        sign * sides_[second]->breakaway_A);
      return std::max(std::min(speeds.x, speeds.y), kStandstill_cells_per_s);
    };
    double with_same_signs = diagonal_speed(kForward);
    double with_opposite_signs = diagonal_speed(kBackward);
    const auto clear = [&] {
      return std::max(with_same_signs, with_opposite_signs) >
             kLeastContrast * std::min(with_same_signs, with_opposite_signs);
    };
    // Sticking only ever slows the magnet, so a standstill is believed only after more tries.
    for (int tries = 1; tries < kExperimentTries; ++tries) {
      if (clear() && std::min(with_same_signs, with_opposite_signs) > kStandstill_cells_per_s)
        break;
      const double faster = std::max(with_same_signs, with_opposite_signs);
      const auto try_again = [&](double& speed, double sign) {
        if (speed < faster || !clear()) speed = std::max(speed, diagonal_speed(sign));
      };
      try_again(with_same_signs, kForward);
      try_again(with_opposite_signs, kBackward);
    }
    if (!clear()) {
      throw CalibrationFailure(
          fmt::format("reversing {} did not change how it pulls together with its neighbour. Check "
                      "that its driver can reverse, and that the magnet is free to turn",
                      Describe(second)));
    }
    const bool reversed = wiring(first).reversed != (with_same_signs > with_opposite_signs);
    if (second == kX1 && reversed) {
      throw UnclearExperiment(
          "the coils' polarities contradict each other. Clean the plate, and calibrate again");
    }
    sides_[second]->wiring.reversed = reversed;
  }
}

// Of the first over the second. A slide veers off the diagonal toward the stronger coil, and the
// currents are corrected until it does not.
double SideCoils::LogGainRatio(int first, int second) {
  constexpr int kMostSlides = 12;
  constexpr double kStraightEnough = 0.04;
  constexpr double kLeastVeerPerLog = 0.6;
  constexpr double kMostVeerPerLog = 5;
  const double unlike = wiring(first).reversed == wiring(second).reversed ? kBackward : kForward;
  const double mean_A = std::sqrt(sides_[first]->breakaway_A * sides_[second]->breakaway_A);
  double log_ratio = std::log(sides_[second]->breakaway_A / sides_[first]->breakaway_A);
  double veer_per_log = 1.5;  // 2/3 without friction, and more with it.
  double last_veer = 0;
  double last_step = 0;
  for (int slide = 0; slide < kMostSlides; ++slide) {
    const double factor = std::exp(log_ratio / 2);
    const Point speeds = SlideBetween(first, mean_A / factor, second, unlike * mean_A * factor);
    if (speeds.x + speeds.y <= 0) continue;
    const double veer = std::clamp((speeds.x - speeds.y) / (speeds.x + speeds.y), -1.0, 1.0);
    if (last_step != 0) {
      veer_per_log = std::clamp((last_veer - veer) / last_step, kLeastVeerPerLog, kMostVeerPerLog);
    }
    last_veer = veer;
    last_step = veer / veer_per_log;
    log_ratio += last_step;
    if (std::abs(veer) < kStraightEnough) return log_ratio;
  }
  throw UnclearExperiment(fmt::format(
      "the magnet would not keep to the diagonal between {} and {}. Clean and level the plate",
      Describe(first), Describe(second)));
}

void SideCoils::FindGains() {
  constexpr double kMostLoopError = 0.3;
  std::array<double, kSideCoils + 1> log_gains{};
  for (int step = 0; step < kSideCoils; ++step) {
    log_gains[step + 1] =
        log_gains[step] - LogGainRatio(kSidesInTurn[step], kSidesInTurn[step + 1]);
  }
  const double loop_error = log_gains.back();
  if (std::abs(loop_error) > kMostLoopError) {
    throw UnclearExperiment(
        "the coils' gains contradict each other. Lay the plate square to the coils, with the "
        "middle of its room at their centre");
  }
  double mean = 0;
  for (int step = 0; step < kSideCoils; ++step) {
    log_gains[step] -= loop_error * step / kSideCoils;
    mean += log_gains[step] / kSideCoils;
  }
  for (int step = 0; step < kSideCoils; ++step) {
    sides_[kSidesInTurn[step]]->wiring.gain = std::exp(log_gains[step] - mean);
  }
}

}  // namespace tiltd
