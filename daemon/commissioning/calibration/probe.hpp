// Experiments on one magnet in an open room: drive some outputs, and see how it moves.
#pragma once

#include <functional>
#include <optional>
#include <stdexcept>

#include "drivers/basics/coils.hpp"
#include "vision/geometry/cell_map.hpp"

namespace tiltd {

// The rig works, but what it shows allows no calibration. The message gives cause and remedy.
class CalibrationFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// An experiment went wrong in a way that a magnet which stuck for a moment could explain.
class UnclearExperiment : public CalibrationFailure {
 public:
  using CalibrationFailure::CalibrationFailure;
};

// How often such an experiment is made before it is believed.
inline constexpr int kExperimentTries = 4;

struct Sighting {
  Point at_cells;  // From the middle of the room: x right, y down.
  double time_s = 0;
};

// Commands these currents, per output, and returns the next sight of the magnet.
using DriveAndLook = std::function<Sighting(const CoilCurrents&)>;

// Where a magnet first went under a rising current.
struct Breakaway {
  Point direction;
  double current_A = 0;
};

class Probe {
 public:
  // No output is on for longer at a time.
  static constexpr double kLongestPulse_s = 8;

  // The magnet's centre can go `reach_cells` from the middle each way.
  Probe(DriveAndLook drive_and_look, double reach_cells);

  // Raises one output's current toward `limit_A`, which is signed, and no further than needed.
  std::optional<Breakaway> Ramp(int output, double limit_A);

  // In cells per second, once the currents have settled and the magnet is under way; zero if it
  // does not start. The currents stay on, so that a second call measures within the same slide.
  Point Velocity(const CoilCurrents& currents_A);

  // Pulls until the magnet has come `goal_cells` along `direction`, counted from the middle.
  void PullUntil(const CoilCurrents& currents_A, Point direction, double goal_cells);

  // Turns the coils off, and lets the magnet stop.
  void Rest();

  [[nodiscard]] Point position_cells() const { return now_.at_cells; }

 private:
  void Drive(const CoilCurrents& currents_A, double seconds,
             const std::function<bool()>& done = {});

  DriveAndLook drive_and_look_;
  double reach_cells_;
  Sighting now_;
};

}  // namespace tiltd
