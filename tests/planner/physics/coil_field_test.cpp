// The coils' field against Biot and Savart's law, summed wire by wire.
#include "planner/physics/coil_field.hpp"

#include <gtest/gtest.h>

#include "planner/base/random.hpp"

namespace tiltd {
namespace {

using Flux = std::array<double, 3>;

Flux SummedFlux_mT(const CoilShape& shape, const SixCurrents& currents_A, Vec2 at_mm) {
  constexpr int kLayers = 7;
  constexpr int kPieces = 48;
  constexpr double kArc_rad = 2 * std::numbers::pi / kPieces;
  Flux sum{};
  for (int coil = 0; coil < 6; ++coil) {
    const int axis = coil / 2;
    const int first = (axis + 1) % 3;
    const int second = (axis + 2) % 3;
    const double side = coil % 2 == 0 ? 1 : -1;
    for (int index = 0; index < kLayers * kLayers * kPieces; ++index) {
      const int layer = index / kPieces / kLayers;
      const int ring = index / kPieces % kLayers;
      const double radius_mm =
          std::lerp(shape.bore_mm, shape.outer_diameter_mm, (layer + 0.5) / kLayers) / 2;
      const Vec2 spoke = Heading(index * kArc_rad) * radius_mm;
      Flux reach = {at_mm.x, at_mm.y, 0};
      reach[axis] -= side * (shape.separation_mm / 2 + shape.length_mm * (ring + 0.5) / kLayers);
      reach[first] -= spoke.x;
      reach[second] -= spoke.y;
      Flux wire{};
      wire[first] = side * spoke.y * kArc_rad;
      wire[second] = -side * spoke.x * kArc_rad;
      const double scale = 0.1 * currents_A[coil] * shape.turns / (kLayers * kLayers) /
                           std::pow(std::hypot(reach[0], reach[1], reach[2]), 3);
      for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        sum[i] += scale * (wire[j] * reach[k] - wire[k] * reach[j]);
      }
    }
  }
  return sum;
}

double Difference(const Flux& a, const Flux& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

TEST(CoilField, FluxAndItsSlopesFollowBiotAndSavartAllOverTheWorkspace) {
  const CoilShape air{.core_field_gain = 1, .core_gradient_gain = 1};
  const CoilField field(air, CoilField(air, 0).air_convergence_deg_per_mm());
  Random random(1);
  for (int sample = 0; sample < 36; ++sample) {
    SixCurrents currents_A{};
    currents_A[sample % 6] = random.Uniform(-3, 3);
    const Vec2 at_mm{random.Uniform(-31, 31), random.Uniform(-31, 31)};
    const auto slope_mT_m = [&](Vec2 step_mm) {
      Flux rise = SummedFlux_mT(air, currents_A, at_mm + step_mm * 0.5);
      const Flux before = SummedFlux_mT(air, currents_A, at_mm - step_mm * 0.5);
      for (int i = 0; i < 3; ++i) rise[i] = (rise[i] - before[i]) * 1000;
      return rise;
    };
    const LocalField local = field.At(currents_A, at_mm);
    const Flux flux_mT = SummedFlux_mT(air, currents_A, at_mm);
    const Flux along_x = slope_mT_m({1, 0});
    const Flux along_y = slope_mT_m({0, 1});
    EXPECT_LT(Difference(local.flux_mT, flux_mT), 0.02 * Difference(flux_mT, {})) << sample;
    EXPECT_LT(Difference(local.along_x_mT_m, along_x), 0.02 * Difference(along_x, {})) << sample;
    EXPECT_LT(Difference(local.along_y_mT_m, along_y), 0.02 * Difference(along_y, {})) << sample;
  }
}

TEST(CoilField, EachMovePullsItsWayAndConvergesAsSet) {
  for (const double convergence_deg_per_mm : {0.0, 0.53, 2.0}) {
    const CoilField field({}, convergence_deg_per_mm);
    for (const Move move : kAllMoves) {
      const Vec2 ahead{1.0 * Offset(move).x, -1.0 * Offset(move).y};
      const SixCurrents currents_A = field.CurrentsToPull(move, 900);
      EXPECT_NEAR(Dot(field.At(currents_A, {}).Pull_mT_m(), ahead), 900, 1);
      const Vec2 pull = TurnedBack(field.At(currents_A, Turned({0, 2}, ahead)).Pull_mT_m(), ahead);
      EXPECT_NEAR(std::atan2(-pull.y, pull.x) / kDegree_rad, 2 * convergence_deg_per_mm, 0.1);
    }
  }
}

}  // namespace
}  // namespace tiltd
