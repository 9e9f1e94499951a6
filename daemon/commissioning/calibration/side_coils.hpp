// Finds the output, polarity and gain of the four coils around the workspace.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "daemon/commissioning/calibration/probe.hpp"
#include "drivers/field/calibration.hpp"

namespace tiltd {

inline constexpr int kSideCoils = 4;

// Where x1, x2, y1 and y2 pull, on the board.
inline constexpr std::array<Point, kSideCoils> kSideDirections = {
    {{1, 0}, {-1, 0}, {0, -1}, {0, 1}}};

// The methods are the steps of the work, in order. Each throws CalibrationFailure.
class SideCoils {
 public:
  SideCoils(Probe& probe, double limit_A) : probe_(probe), limit_A_(limit_A) {}

  // A lone coil pulls a magnet toward itself, whichever way its current runs.
  void FindOutputs();
  // Each driver must work about as well one way as the other.
  void CheckBothDirections(int side);
  // Neighbours pull three times as hard with unlike poles as with like ones. x1 is taken as not
  // reversed.
  void FindPolarities();
  // Neighbours are equally strong when the magnet takes the diagonal between them. That holds
  // whatever its drag and friction. The gains get a geometric mean of 1.
  void FindGains();

  void MoveMagnetTo(Point goal_cells);

  [[nodiscard]] const CoilWiring& wiring(int side) const { return sides_[side]->wiring; }
  // The current at which a coil of gain 1 gets the magnet going.
  [[nodiscard]] double MeanBreakaway_A() const;

 private:
  struct Side {
    CoilWiring wiring;
    double breakaway_A = 0;
  };

  void TryOutput(int output);
  // Infinite if the magnet does not go toward that side.
  double MeasureBreakaway_A(int side, double sign);
  [[nodiscard]] std::string Describe(int side) const;
  // The speeds toward both coils. The currents are signed, and take no account of polarity.
  Point SlideBetween(int first, double first_A, int second, double second_A);
  double LogGainRatio(int first, int second);

  Probe& probe_;
  double limit_A_;
  std::array<std::optional<Side>, kSideCoils> sides_;
};

}  // namespace tiltd
