// Measures the top and bottom coils, which pull nothing sideways, by how they alter a side's pull.
#pragma once

#include "daemon/commissioning/calibration/side_coils.hpp"
#include "drivers/field/coil_model.hpp"

namespace tiltd {

struct VerticalFit {
  double signed_gain = 0;  // Negative for a reversed coil, and near zero where there is none.
  double misfit = 0;       // What no gain explains, as a share of the magnet's speed.
};

// A vertical coil tips the magnet out of the plane, which weakens a pull, and adds to or takes
// from the gradient according to its polarity. Top and bottom do both alike.
class VerticalCoils {
 public:
  // Measures how speed follows pull. Throws CalibrationFailure, as Measure does.
  VerticalCoils(Probe& probe, SideCoils& sides, const CoilModel& model, double limit_A);

  VerticalFit Measure(int output);

 private:
  struct PullChange {
    double side_share = 1;  // Of the side coil's plain current.
    int output = 0;         // An output that is driven as well,
    double output_A = 0;    // with this current.
  };

  // The speed with this change over the speed with the plain pull, both within one slide.
  double SpeedRatio(const PullChange& change);

  Probe& probe_;
  SideCoils& sides_;
  const CoilModel& model_;
  double side_A_;
  double vertical_A_;
  double friction_share_ = 0;
};

}  // namespace tiltd
