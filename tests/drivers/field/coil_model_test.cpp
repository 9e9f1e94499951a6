// The coil model against the published figures, and against Biot and Savart summed wire by wire.
#include "drivers/field/coil_model.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "drivers/field/calibration.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/random.hpp"

namespace tiltd {
namespace {

constexpr double kFullDrive_A = 24 / 7.9;
const FieldSettings kAirCored{.cores = false};

using Triple = std::array<double, 3>;

// The field in mT at `at_m` of one coil, cut into rings and each ring into short wires.
Triple WireByWireField(int coil, double current_A, const Triple& at_m) {
  constexpr int kRings = 12;
  constexpr int kWires = 24;
  const FieldSettings& geometry = kAirCored;
  const int axis = coil / 2;
  const double side = coil % 2 == 0 ? 1 : -1;
  // Seen from the centre, the current of a north pole runs anticlockwise.
  const double ring_A = -side * current_A * geometry.turns / (kRings * kRings);
  const Triple local_m{at_m[(axis + 1) % 3], at_m[(axis + 2) % 3], at_m[axis]};
  Triple field_mT{};
  for (int ring = 0; ring < kRings * kRings; ++ring) {
    const int layer = ring / kRings;
    const double depth_mm = (geometry.outer_diameter_mm - geometry.bore_mm) / 2;
    const double radius_m = (geometry.bore_mm / 2 + depth_mm * (layer + 0.5) / kRings) / 1000;
    const double along_mm = geometry.length_mm * (ring % kRings + 0.5) / kRings;
    const double z = local_m[2] - side * (geometry.separation_mm / 2 + along_mm) / 1000;
    for (int wire = 0; wire < kWires; ++wire) {
      const double angle = 2 * std::numbers::pi * wire / kWires;
      const double x = local_m[0] - radius_m * std::cos(angle);
      const double y = local_m[1] - radius_m * std::sin(angle);
      const double length_m = 2 * std::numbers::pi * radius_m / kWires;
      const double scale = 1e-4 * ring_A * length_m / std::pow(x * x + y * y + z * z, 1.5);
      field_mT[(axis + 1) % 3] += scale * std::cos(angle) * z;
      field_mT[(axis + 2) % 3] += scale * std::sin(angle) * z;
      field_mT[axis] -= scale * (std::sin(angle) * y + std::cos(angle) * x);
    }
  }
  return field_mT;
}

Triple WireByWireField(const CoilCurrents& currents_A, const Triple& at_m) {
  Triple sum_mT{};
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const Triple field_mT = WireByWireField(coil, currents_A[coil], at_m);
    for (int axis = 0; axis < 3; ++axis) sum_mT[axis] += field_mT[axis];
  }
  return sum_mT;
}

TEST(CoilModel, AgreesWithBiotSavartForAnyCurrents) {
  const CoilModel model(kAirCored);
  Random random(1);
  for (int sample = 0; sample < 20; ++sample) {
    CoilCurrents currents_A;
    for (double& current_A : currents_A) current_A = random.Uniform(-3, 3);
    const Vector3 field = model.FieldAt(currents_A);
    const Vector3 pull = model.PullAt(currents_A);
    for (int axis = 0; axis < 3; ++axis) {
      const auto strength_mT = [&](double offset_m) {
        Triple at_m{};
        at_m[axis] = offset_m;
        const Triple field_mT = WireByWireField(currents_A, at_m);
        return std::hypot(field_mT[0], field_mT[1], field_mT[2]);
      };
      EXPECT_NEAR((Triple{field.x, field.y, field.z}[axis]),
                  WireByWireField(currents_A, Triple{})[axis], 0.02);
      EXPECT_NEAR((Triple{pull.x, pull.y, pull.z}[axis]),
                  (strength_mT(1e-5) - strength_mT(-1e-5)) / 2e-5, 0.5);
    }
  }
}

TEST(CoilModel, PredictsThePublishedAirCoreFiguresWithinATenth) {
  const CoilModel model(kAirCored);
  EXPECT_NEAR(model.FieldAt({-kFullDrive_A, kFullDrive_A}).x, 10.1, 1.01);
  EXPECT_NEAR(model.PullAt({kFullDrive_A}).x, 150, 15);
}

TEST(CoilModel, AWarmCoilWithItsCoreStillGivesThePublishedGradient) {
  const CoilCurrents currents_A = CoilModel({}).CurrentsForPull(1, 0, 900);
  EXPECT_NEAR(currents_A[kX1], 2.29, 0.01);
  EXPECT_LT(currents_A[kX1], kFullDrive_A / (1 + 0.0039 * 60));
}

TEST(CoilModel, AStraightPullUsesOnlyTheCoilOnThatSide) {
  const CoilModel model({});
  const double current_A = model.CurrentsForPull(1, 0, 500)[kX1];
  EXPECT_EQ(model.CurrentsForPull(-1, 0, 500), (CoilCurrents{0, current_A}));
  EXPECT_EQ(model.CurrentsForPull(0, 7, 500), (CoilCurrents{0, 0, -current_A}));
  EXPECT_EQ(model.CurrentsForPull(0, -1, 500), (CoilCurrents{0, 0, 0, -current_A}));
  EXPECT_EQ(model.CurrentsForPull(0, 0, 500), CoilCurrents{});
}

TEST(CoilModel, PullsInEveryDirectionAsAskedWithAndWithoutCores) {
  for (const FieldSettings& settings : {kAirCored, FieldSettings{.scale = 0.9}}) {
    const CoilModel model(settings);
    for (int degrees = 0; degrees < 360; ++degrees) {
      const double angle = degrees * std::numbers::pi / 180;
      const Vector3 pull =
          model.PullAt(model.CurrentsForPull(std::cos(angle), std::sin(angle), 120));
      EXPECT_NEAR(pull.x, 120 * std::cos(angle), 1e-6) << degrees;
      EXPECT_NEAR(pull.y, 120 * std::sin(angle), 1e-6) << degrees;
      EXPECT_EQ(pull.z, 0);
    }
  }
}

TEST(CoilModel, AUniformFieldIsAsAskedAndPullsNothing) {
  const CoilModel model({});
  const CoilCurrents currents_A = model.CurrentsForUniformField({3, -4, 10.1});
  EXPECT_NEAR(model.FieldAt(currents_A).x, 3, 1e-9);
  EXPECT_NEAR(model.FieldAt(currents_A).y, -4, 1e-9);
  EXPECT_NEAR(model.FieldAt(currents_A).z, 10.1, 1e-9);
  const Vector3 pull = model.PullAt(currents_A);
  EXPECT_EQ(std::hypot(pull.x, pull.y, pull.z), 0);
}

TEST(CoilModel, RefusesABoreWiderThanTheCoil) {
  EXPECT_THROW(CoilModel({.bore_mm = 130}), InputError);
}

TEST(Calibration, MapsCoilCurrentsToOutputsAndBackByWiringPolarityAndGain) {
  Calibration wiring;
  wiring.coils[kX1] = {.output = 3, .reversed = true, .gain = 0.5};
  wiring.coils[kY1].output = 1;
  EXPECT_EQ(OutputCurrents(wiring, {1, 0, 0.25}), (CoilCurrents{0.25, 0, -2}));
  EXPECT_EQ(CurrentsInCoils(wiring, {0.25, 0, -2}), (CoilCurrents{1, 0, 0.25}));
}

TEST(Calibration, RefusesTwoCoilsOnOneOutput) {
  Calibration wiring;
  EXPECT_NO_THROW(CheckCalibration(wiring));
  wiring.coils[kTop].output = 2;
  EXPECT_THROW(CheckCalibration(wiring), InputError);
}

}  // namespace
}  // namespace tiltd
