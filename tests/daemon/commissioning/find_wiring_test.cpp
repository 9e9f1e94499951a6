// Calibration on a magnet that behaves otherwise than the virtual rig's: coils pull harder from
// nearby, friction opposes the whole motion, and drag differs from rig to rig.
#include "daemon/commissioning/calibration/find_wiring.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <utility>

#include "daemon/commissioning/calibration/side_coils.hpp"
#include "drivers/field/coil_model.hpp"
#include "planner/base/random.hpp"
#include "tests/daemon/commissioning/miswiring.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct OilDish {
  static constexpr double kReach_cells = 13;
  static constexpr double kLimit_A = 2.2;
  static constexpr double kFrame_s = 1.0 / 60;

  Sighting Step(CoilCurrents outputs_A) {
    for (const double current_A : outputs_A) EXPECT_LE(std::abs(current_A), kLimit_A + 1e-9);
    const bool resting = outputs_A == CoilCurrents{};
    if (std::exchange(was_resting, resting) && !resting && random.Chance(stick_chance)) {
      stuck_until_s = time_s + random.Uniform(0, 3);
    }
    if (drivers) drivers(outputs_A);
    const CoilCurrents wanted_A = CurrentsInCoils(wiring, outputs_A);
    for (int coil = 0; coil < kCoilCount; ++coil) {
      coils_A[coil] += 0.3 * (wanted_A[coil] - coils_A[coil]);
    }
    CoilCurrents felt_A = coils_A;
    for (int side = 0; side < kSideCoils; ++side) {
      felt_A[side] *= std::exp(0.016 * Dot(at_cells, kSideDirections[side]));
    }
    const Vector3 pull = CoilModel(field).PullAt(felt_A);
    const double excess = std::hypot(pull.x, pull.y) - friction_mT_per_m;
    if (excess > 0 && time_s >= stuck_until_s) {
      const double cells = excess * cells_per_s_per_mT_per_m * kFrame_s;
      at_cells = at_cells + Point{pull.x, -pull.y} * (cells / std::hypot(pull.x, pull.y));
      at_cells = {std::clamp(at_cells.x, -kReach_cells, kReach_cells),
                  std::clamp(at_cells.y, -kReach_cells, kReach_cells)};
    }
    time_s += kFrame_s;
    return {at_cells + Point{random.Normal(), random.Normal()} * 0.02, time_s};
  }

  FoundWiring Calibrate(const Calibration& assumed = {}) {
    Probe probe([this](const CoilCurrents& outputs_A) { return Step(outputs_A); }, kReach_cells);
    return FindWiring(probe, field, assumed, kLimit_A, [](std::string_view) {});
  }

  void ExpectFailure(const std::string& words) {
    EXPECT_THAT([&] { Calibrate(); }, testing::ThrowsMessage<CalibrationFailure>(HasSubstr(words)));
  }

  Calibration wiring;
  FieldSettings field;
  double friction_mT_per_m = 100;
  double cells_per_s_per_mT_per_m = 0.02;
  double stick_chance = 0;
  Point at_cells;
  std::function<void(CoilCurrents&)> drivers;
  Random random{1};
  CoilCurrents coils_A{};
  double time_s = 0;
  double stuck_until_s = 0;
  bool was_resting = true;
};

TEST(FindWiring, RecoversMiswiringWhateverTheDragTheFrictionAndTheStart) {
  for (int seed = 0; seed < SampleSize(200, 2000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, 1);
    const bool cores = seed % 4 != 0;
    const double strength = cores ? 1 : 1 / FieldSettings{}.core_gradient_gain;
    OilDish dish{.wiring = RandomMiswiring(seed),
                 .field = {.cores = cores},
                 .friction_mT_per_m = random.Uniform(0, 300) * strength,
                 .cells_per_s_per_mT_per_m = random.Uniform(0.008, 0.06) / strength,
                 .at_cells = Point{1.0 * random.Between(-1, 1), 1.0 * random.Between(-1, 1)} * 13,
                 .random = random};
    const FoundWiring found = dish.Calibrate();
    ExpectSameWiring(found.calibration, dish.wiring, 0.05, 0.15);
    EXPECT_THAT(found.warnings, ElementsAre());
  }
}

TEST(FindWiring, TakesTopFromBottomAndTheOverallPolarityFromTheRigFile) {
  for (int seed = 0; seed < 20; ++seed) {
    OilDish dish{.wiring = RandomMiswiring(seed)};
    const Calibration found = dish.Calibrate(dish.wiring).calibration;
    for (int coil = 0; coil < kCoilCount; ++coil) {
      EXPECT_EQ(found.coils[coil].output, dish.wiring.coils[coil].output);
      EXPECT_EQ(found.coils[coil].reversed, dish.wiring.coils[coil].reversed);
    }
  }
}

TEST(FindWiring, NamesTheSideOfADeadCoil) {
  OilDish{.drivers = [](CoilCurrents& outputs_A) { outputs_A[kY2] = 0; }}.ExpectFailure("down");
  OilDish{.drivers = [](CoilCurrents& outputs_A) { outputs_A = {}; }}.ExpectFailure("supply");
}

TEST(FindWiring, CatchesADriverThatWillNotReverse) {
  for (int output = 0; output < kSideCoils; ++output) {
    OilDish{.drivers = [=](CoilCurrents& outputs_A) {
      outputs_A[output] = std::max(outputs_A[output], 0.0);
    }}.ExpectFailure("output " + std::to_string(output + 1));
    OilDish{.drivers = [=](CoilCurrents& outputs_A) {
      outputs_A[output] = std::abs(outputs_A[output]);
    }}.ExpectFailure("reversing output " + std::to_string(output + 1));
  }
}

TEST(FindWiring, WarnsOfAVerticalCoilThatIsAbsentOrWorksOneWay) {
  for (const auto& driver : std::vector<double (*)(double)>{
           [](double) { return 0.0; }, [](double current_A) { return std::max(current_A, 0.0); },
           [](double current_A) { return std::min(current_A, 0.0); },
           [](double current_A) { return std::abs(current_A); }}) {
    OilDish dish{.drivers = [&](CoilCurrents& outputs_A) { outputs_A[4] = driver(outputs_A[4]); }};
    EXPECT_THAT(dish.Calibrate().warnings, ElementsAre(HasSubstr("top")));
  }
}

TEST(FindWiring, CatchesAWrongNeutralPulse) {
  for (const double offset_A : {-0.2, 0.2}) {
    OilDish{.drivers = [=](CoilCurrents& outputs_A) {
      for (double& current_A : outputs_A) current_A += offset_A;
    }}.ExpectFailure("neutral_pulse_us");
  }
}

TEST(FindWiring, AMagnetThatSticksNowAndThenGivesNoWrongResultAndSeldomNone) {
  const int count = SampleSize(200, 2000);
  int refusals = 0;
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    OilDish dish{.wiring = RandomMiswiring(seed), .stick_chance = 0.1, .random = Random(seed, 2)};
    try {
      ExpectSameWiring(dish.Calibrate().calibration, dish.wiring, 0.05, 0.15);
    } catch (const CalibrationFailure&) {
      ++refusals;
    }
  }
  EXPECT_LE(refusals, count / 200);
}

TEST(FindWiring, AsksForOilWhereTheMagnetJumps) {
  OilDish{.cells_per_s_per_mT_per_m = 20}.ExpectFailure("oil");
}

}  // namespace
}  // namespace tiltd
