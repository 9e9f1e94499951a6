// Ramps, slides and moves of the calibration magnet.
#include "daemon/commissioning/calibration/probe.hpp"

#include <algorithm>
#include <vector>

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

// Covers the firmware's ramp, the coil's inductance and the camera's delay.
constexpr double kCurrentSettles_s = 0.22;

// The least-squares slope of position over time.
Point FitVelocity(const std::vector<Sighting>& track) {
  const auto slope_along = [&](Point axis) {
    LeastSquares<2> line;
    for (const Sighting& each : track) {
      line.Add({1, each.time_s - track.front().time_s},
               Dot(each.at_cells - track.front().at_cells, axis));
    }
    const auto [start_cells, cells_per_s] = line.Solve();
    return cells_per_s;
  };
  return {slope_along({1, 0}), slope_along({0, 1})};
}

}  // namespace

Probe::Probe(DriveAndLook drive_and_look, double reach_cells)
    : drive_and_look_(std::move(drive_and_look)),
      reach_cells_(reach_cells),
      now_(drive_and_look_({})) {}

void Probe::Drive(const CoilCurrents& currents_A, double seconds,
                  const std::function<bool()>& done) {
  const double until_s = now_.time_s + seconds;
  while (now_.time_s < until_s && !(done && done())) now_ = drive_and_look_(currents_A);
}

void Probe::Rest() { Drive(CoilCurrents{}, kCurrentSettles_s); }

std::optional<Breakaway> Probe::Ramp(int output, double limit_A) {
  constexpr double kRise_s = 3.5;
  constexpr double kHold_s = 1.5;
  constexpr double kClearMove_cells = 1.5;
  const Sighting start = now_;
  std::optional<Breakaway> found;
  while (!found && now_.time_s < start.time_s + kRise_s + kHold_s) {
    CoilCurrents currents_A{};
    currents_A[output] = limit_A * std::min(1.0, (now_.time_s - start.time_s) / kRise_s);
    now_ = drive_and_look_(currents_A);
    const Point moved = now_.at_cells - start.at_cells;
    if (Length(moved) >= kClearMove_cells) {
      found = {moved * (1 / Length(moved)), std::abs(currents_A[output])};
    }
  }
  Rest();
  return found;
}

Point Probe::Velocity(const CoilCurrents& currents_A) {
  constexpr double kLongestWait_s = 0.8;
  constexpr double kUnderWay_cells = 0.2;
  constexpr double kLongestLook_s = 2.5;
  constexpr double kLongEnough_cells = 4;
  constexpr std::size_t kFewestSightings = 3;
  Drive(currents_A, kCurrentSettles_s);
  const Point settled_cells = now_.at_cells;
  const auto at_wall = [&] {
    return std::max(std::abs(now_.at_cells.x), std::abs(now_.at_cells.y)) > reach_cells_ - 0.5;
  };
  const auto under_way = [&] {
    return at_wall() || Length(now_.at_cells - settled_cells) > kUnderWay_cells;
  };
  Drive(currents_A, kLongestWait_s, under_way);
  if (!under_way()) return {};

  std::vector<Sighting> track;
  Drive(currents_A, kLongestLook_s, [&] {
    if (at_wall()) return true;
    track.push_back(now_);
    return track.size() >= kFewestSightings &&
           Length(now_.at_cells - track.front().at_cells) >= kLongEnough_cells;
  });
  if (track.size() < kFewestSightings) {
    Rest();
    throw UnclearExperiment(
        "the magnet reached a wall before its speed could be measured. Fill the plate with oil, or "
        "a thicker one, and check that it lies level");
  }
  return FitVelocity(track);
}

void Probe::PullUntil(const CoilCurrents& currents_A, Point direction, double goal_cells) {
  Drive(currents_A, kLongestPulse_s - 1,
        [&] { return Dot(now_.at_cells, direction) >= goal_cells; });
  Rest();
}

}  // namespace tiltd
