// The R/C pulses of the real image, timed at the emulated pins.
#include <gtest/gtest.h>

#include "planner/model/random.hpp"
#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_board.hpp"

namespace tiltd {
namespace {

TEST(Pulses, HaveTheRightWidthAtEveryDriveEvenUnderTraffic) {
  BoardSettings settings;
  settings.limits = {.total_current_A = 20, .slew_A_per_s = 1000};
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  Random random(1);
  // Keeps both of the host line's interrupts busy.
  rig.to_board = [&](WiredBoard::Bytes& bytes) {
    const WiredBoard::Bytes ping = FrameOf(protocol::Type::kPing, 0);
    bytes.insert(bytes.end(), random.Between(0, 60), 0);
    bytes.insert(bytes.end(), ping.begin(), ping.end());
  };
  const double full_A = FullCurrent(settings.coils);
  for (int round = 0; round < 100; ++round) {
    CoilCurrents currents_A{};
    for (double& current_A : currents_A) current_A = random.Uniform(-full_A, full_A);
    rig.link.SetCurrents(currents_A);
    rig.Run(0.12 + random.Uniform(0, 0.02));
    for (int i = 0; i < kCoilCount; ++i) {
      const double wanted_us = 1460 + currents_A[i] / full_A * (currents_A[i] < 0 ? 460 : 540);
      ASSERT_NEAR(rig.board.driver(i).last_pulse_us(), wanted_us, 1.25) << round << " " << i;
    }
  }
}

TEST(Pulses, ComeFiftyTimesASecond) {
  WiredBoard rig;
  ASSERT_TRUE(rig.Push({1}));
  const std::int64_t before = rig.board.driver(3).commands();
  rig.Run(2);
  EXPECT_NEAR(rig.board.driver(3).commands() - before, 100, 1);
}

TEST(Pulses, RestAtTheConfiguredNeutral) {
  WiredBoard rig({.drivers = {.neutral_pulse_us = 1500}}, {.neutral_pulse_us = 1500});
  rig.Run(1);
  EXPECT_NEAR(rig.board.driver(0).last_pulse_us(), 1500, 0.5);
  EXPECT_EQ(rig.peak_A, 0);
}

TEST(Pulses, CeaseWithoutAHostSoThatAWrongNeutralCannotHeatACoil) {
  WiredBoard rig({}, {.neutral_pulse_us = 1500});
  rig.Run(1);
  EXPECT_LT(rig.board.currents_A()[0], -0.2);
  rig.host_runs = false;
  EXPECT_LE(rig.SecondsUntilUndriven(), 1.05);
}

// This is why the wiring calls for them.
TEST(Pulses, CutShortByAResetDriveACoilUnlessThePullUpsAreFitted) {
  for (const bool fitted : {true, false}) {
    WiredBoard rig({}, {.pull_resistors = fitted});
    ASSERT_TRUE(rig.Reaches(LinkState::kReady));
    rig.step_s = 0.0001;
    const std::int64_t before = rig.board.driver(0).commands();
    rig.SecondsUntil([&] { return rig.board.driver(0).commands() > before; });
    rig.Run(0.001);  // Into the next output's pulse.
    rig.board.mega().BlockRestart(true);
    rig.board.Reset();
    rig.Run(0.27);
    EXPECT_EQ(rig.peak_A > 0, !fitted);
    EXPECT_EQ(LargestOf(rig.board.drives()), 0);
  }
}

}  // namespace
}  // namespace tiltd
