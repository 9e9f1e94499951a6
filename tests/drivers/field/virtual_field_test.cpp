// The virtual rig's field against the controller's model, with which it shares no arithmetic.
#include <gtest/gtest.h>

#include "drivers/field/calibration.hpp"
#include "drivers/field/coil_model.hpp"
#include "drivers/virtual_rig/magnetics/electromagnets.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/random.hpp"

namespace tiltd {
namespace {

void ExpectSameFields(const VirtualSettings& truth, const FieldSettings& belief, double share,
                      Random& random) {
  const Electromagnets magnets(truth);
  const CoilModel model(belief);
  const auto expect_near = [&](const cv::Vec3d& actual, const Vector3& modelled) {
    EXPECT_LE(cv::norm(actual - cv::Vec3d(modelled.x, modelled.y, modelled.z)),
              share * cv::norm(actual));
  };
  for (int sample = 0; sample < 20; ++sample) {
    CoilCurrents coils_A;
    for (double& current_A : coils_A) current_A = random.Uniform(-3, 3);
    const CoilCurrents outputs_A = OutputCurrents(truth.wiring, coils_A);
    expect_near(magnets.Field_mT(outputs_A), model.FieldAt(coils_A));
    expect_near(magnets.Pull_mT_m(outputs_A), model.PullAt(coils_A));
  }
}

TEST(VirtualField, AgreesWithTheControllersModelAtTheDefaults) {
  Random random(1);
  ExpectSameFields({}, {}, 0.0005, random);
}

TEST(VirtualField, AgreesWithAControllerThatKnowsItsCoilsAndTheirWiring) {
  Random random(2);
  for (int rig = 0; rig < 20; ++rig) {
    SCOPED_TRACE(rig);
    const FieldSettings coil{.turns = static_cast<int>(random.Between(100, 3000)),
                             .outer_diameter_mm = random.Uniform(90, 200),
                             .bore_mm = random.Uniform(20, 80),
                             .length_mm = random.Uniform(10, 100),
                             .separation_mm = random.Uniform(90, 300),
                             .cores = random.Chance(0.5),
                             .core_field_gain = random.Uniform(1, 5),
                             .core_gradient_gain = random.Uniform(1, 10),
                             .scale = random.Uniform(0.5, 2)};
    VirtualSettings truth{.field = {coil.turns, coil.outer_diameter_mm, coil.bore_mm,
                                    coil.length_mm, coil.separation_mm, coil.cores,
                                    coil.core_field_gain, coil.core_gradient_gain, coil.scale}};
    for (int i = kCoilCount - 1; i >= 0; --i) {
      CoilWiring& wiring = truth.wiring.coils[i];
      std::swap(wiring.output, truth.wiring.coils[random.Between(0, i)].output);
      wiring.reversed = random.Chance(0.5);
      wiring.gain = random.Uniform(0.5, 2);
    }
    ExpectSameFields(truth, coil, 0.005, random);
  }
}

TEST(VirtualField, PullsHalfAsHardForAControllerThatBelievesTwiceTheScale) {
  const CoilCurrents currents_A = CoilModel({.scale = 2}).CurrentsForPull(0, 1, 900);
  EXPECT_LT(cv::norm(Electromagnets({}).Pull_mT_m(currents_A) - cv::Vec3d(0, 450, 0)), 0.5);
}

TEST(VirtualField, PullsNowhereWithoutAField) {
  const Electromagnets magnets({});
  EXPECT_EQ(magnets.Pull_mT_m({}), cv::Vec3d());
  EXPECT_EQ(magnets.Pull_mT_m({2, 2}), cv::Vec3d());
}

TEST(VirtualField, RefusesABoreWiderThanTheCoil) {
  EXPECT_THROW(CheckVirtualSettings({.field = {.bore_mm = 130}}), InputError);
}

}  // namespace
}  // namespace tiltd
