// The R/C pulses of the real image, timed at the emulated pins.
#include <gtest/gtest.h>

#include "planner/base/random.hpp"
#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

TEST(Pulses, HaveTheRightWidthAtEveryDriveEvenUnderTraffic) {
  MegaSettings settings;
  settings.limits = {.total_current_A = 20, .slew_A_per_s = 1000};
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  Random random(1);
  // Keeps both of the host line's interrupts busy.
  rig.to_mega = [&](WiredMega::Bytes& bytes) {
    const WiredMega::Bytes ping =
        FrameOf(protocol::Type::kPing, static_cast<std::uint8_t>(rig.link.counts().requests - 1));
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
      const double wanted_us = 1500 + currents_A[i] / full_A * 500;
      ASSERT_NEAR(rig.bench.driver(i).last_pulse_us(), wanted_us, 1.25) << round << " " << i;
    }
  }
}

TEST(Pulses, ComeFiftyTimesASecond) {
  WiredMega rig;
  ASSERT_TRUE(rig.Push({1}));
  const std::int64_t before = rig.bench.driver(3).commands();
  rig.Run(2);
  EXPECT_NEAR(rig.bench.driver(3).commands() - before, 100, 1);
}

TEST(Pulses, RestAtTheManualsNeutralUnlessAnotherIsConfigured) {
  WiredMega by_default({}, {.neutral_pulse_us = 1500});
  WiredMega default_drivers({.drivers = {.neutral_pulse_us = 1500}});
  WiredMega trimmed({.drivers = {.neutral_pulse_us = 1460}}, {.neutral_pulse_us = 1460});
  for (WiredMega* rig : {&by_default, &default_drivers, &trimmed}) {
    rig->link.Arm();
    rig->Run(1);
    EXPECT_NEAR(rig->bench.driver(0).last_pulse_us(), rig == &trimmed ? 1460 : 1500, 0.5);
    EXPECT_EQ(rig->peak_A, 0);
  }
}

TEST(Pulses, AreNotSentUntilArmedSoThatAWrongNeutralDrawsNothing) {
  const MegaSettings wrong{.drivers = {.neutral_pulse_us = 1460}};
  WiredMega rig(wrong, {.neutral_pulse_us = 1500});
  rig.Run(1);
  rig.link.Stop();
  rig.bench.SetEmergencyStop(true);
  rig.Run(0.5);
  rig.bench.SetEmergencyStop(false);
  rig.Run(0.02);
  ASSERT_TRUE(rig.Clear());
  rig.bench.mega().CyclePower();
  rig.Reopen(wrong);
  rig.Run(1);
  EXPECT_EQ(rig.bench.driver(0).commands(), 0);
  EXPECT_EQ(rig.peak_A, 0);
}

// The bounds are those of docs/safety.md.
TEST(Pulses, CeaseAfterEveryWayOfDisarmingSoThatAWrongNeutralEndsInZeroCurrent) {
  const std::vector<std::pair<double, std::function<void(WiredMega&)>>> endings = {
      {0.31, [](WiredMega& rig) { rig.link.Stop(); }},
      {0.32, [](WiredMega& rig) { rig.bench.SetEmergencyStop(true); }},
      {0.56, [](WiredMega& rig) { rig.host_runs = false; }},
      {0.37, [](WiredMega& rig) { rig.bench.Reset(); }}};
  Random random(1);
  for (int round = 0; round < 40; ++round) {
    const int neutral_us = 1500 + (random.Chance(0.5) ? 1 : -1) * random.Between(20, 200);
    WiredMega rig({.drivers = {.neutral_pulse_us = neutral_us}}, {.neutral_pulse_us = 1500});
    ASSERT_TRUE(rig.Push({1}));
    rig.Run(random.Uniform(0, 0.05));
    const auto& [bound_s, disarm] = endings[round % endings.size()];
    disarm(rig);
    rig.Run(bound_s);
    EXPECT_FALSE(
        std::isfinite(rig.SecondsUntil([&] { return LargestOf(rig.bench.drives()) > 0; }, 1)))
        << round;
    EXPECT_EQ(LargestOf(rig.bench.currents_A()), 0) << round;
  }
}

TEST(Pulses, HaveWokenTheDriversByTheTimeThatTheLinkIsArmed) {
  WiredMega rig;
  for (const double rest_s : {1.0, 0.0, 0.1, 0.28, 0.3, 1.0}) {
    rig.link.Stop();
    rig.Run(rest_s);
    rig.link.Arm();
    ASSERT_TRUE(rig.Reaches(LinkState::kArmed));
    EXPECT_EQ(LargestOf(rig.bench.drives()), 0);
    rig.link.SetCurrents({3});
    EXPECT_LE(rig.SecondsUntil([&] { return rig.bench.drives()[0] > 0; }), 0.03) << rest_s;
    EXPECT_LT(rig.bench.drives()[0], 0.21) << "the first step of the ramp";
  }
}

// This is why the wiring calls for them.
TEST(Pulses, CutShortByAResetDriveACoilUnlessThePullUpsAreFitted) {
  for (const bool fitted : {true, false}) {
    WiredMega rig({}, {.pull_resistors = fitted});
    rig.link.Arm();
    ASSERT_TRUE(rig.Reaches(LinkState::kArmed));
    rig.step_s = 0.0001;
    const std::int64_t before = rig.bench.driver(0).commands();
    rig.SecondsUntil([&] { return rig.bench.driver(0).commands() > before; });
    rig.Run(0.001);  // Into the next output's pulse.
    rig.bench.mega().BlockRestart(true);
    rig.bench.Reset();
    rig.Run(0.27);
    EXPECT_EQ(rig.peak_A > 0, !fitted);
    EXPECT_EQ(LargestOf(rig.bench.drives()), 0);
  }
}

}  // namespace
}  // namespace tiltd
