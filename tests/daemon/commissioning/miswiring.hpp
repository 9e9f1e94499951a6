// Miswires a rig, and compares a calibration with that in all that a magnet in the plane can show.
#pragma once

#include <gtest/gtest.h>

#include <cmath>

#include "drivers/field/calibration.hpp"
#include "planner/base/random.hpp"

namespace tiltd {

// Any order of outputs, any polarities, and gains from 0.8 to 1.25.
inline Calibration RandomMiswiring(std::uint64_t seed) {
  constexpr double kWidestGain = 1.25;
  Random random(seed);
  Calibration wiring;
  for (int coil = kCoilCount - 1; coil >= 0; --coil) {
    std::swap(wiring.coils[coil].output, wiring.coils[random.Between(0, coil)].output);
    wiring.coils[coil].reversed = random.Chance(0.5);
    wiring.coils[coil].gain = std::pow(kWidestGain, random.Uniform(-1, 1));
  }
  return wiring;
}

// The tolerances are shares. Returns the worst error of a side's gain and of a vertical coil's.
inline std::array<double, 2> ExpectSameWiring(const Calibration& found, Calibration truth,
                                              double side_tolerance, double vertical_tolerance) {
  if (found.coils[kTop].output != truth.coils[kTop].output) {
    std::swap(truth.coils[kTop], truth.coils[kBottom]);
  }
  const bool all_reversed = found.coils[kX1].reversed != truth.coils[kX1].reversed;
  double mean_gain = 1;
  for (const int side : {kX1, kX2, kY1, kY2}) mean_gain *= std::pow(truth.coils[side].gain, 0.25);
  std::array<double, 2> worst{};
  for (int coil = 0; coil < kCoilCount; ++coil) {
    SCOPED_TRACE(kCoilNames[coil]);
    EXPECT_EQ(found.coils[coil].output, truth.coils[coil].output);
    EXPECT_EQ(found.coils[coil].reversed != all_reversed, truth.coils[coil].reversed);
    const double error = std::abs(found.coils[coil].gain * mean_gain / truth.coils[coil].gain - 1);
    EXPECT_LE(error, coil < kTop ? side_tolerance : vertical_tolerance);
    worst[coil / kTop] = std::max(worst[coil / kTop], error);
  }
  return worst;
}

}  // namespace tiltd
