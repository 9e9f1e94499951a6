// The real image in the emulator, in both driver modes, judged at the drivers and the coils.
#include <gtest/gtest.h>

#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

class Guards : public testing::TestWithParam<DriverMode> {
 protected:
  // Its coils warm by 3.6 K/s, so that heat shows within seconds.
  void UseSmallCoils() {
    settings.coils.heat_capacity_J_per_K = 20;
    settings.coils.cooling_time_s = 30;
    settings.limits.temperature_C = 45;
  }

  MegaSettings settings = InMode(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, Guards, testing::Values(DriverMode::kPulses, DriverMode::kPackets),
                         [](const auto& mode) { return mode.index == 0 ? "Pulses" : "Packets"; });

TEST_P(Guards, NothingIsSentToTheDriversUntilTheHostHasConfiguredTheMega) {
  WiredMega rig(settings);
  int bytes = 0;
  rig.bench.on_driver_byte = [&](int, std::uint8_t) { ++bytes; };
  rig.host_runs = false;
  rig.Run(3);
  EXPECT_EQ(bytes + rig.bench.driver(0).commands(), 0);
  rig.host_runs = true;
  ASSERT_TRUE(rig.Reaches(LinkState::kReady));
  rig.link.SetCurrents({1, 1, 1, 1, 1, 1});
  rig.Run(0.3);
  EXPECT_EQ(rig.bench.driver(0).commands() > 0, GetParam() == DriverMode::kPackets);
  EXPECT_EQ(rig.peak_A, 0) << "it is not armed";
}

TEST_P(Guards, EachOutputCarriesTheCurrentThatWasAskedFor) {
  settings.drivers.pins = {4, 22, 37, 41, 49, 53};
  for (settings.drivers.packet_lines = 1; settings.drivers.packet_lines <= 3;
       ++settings.drivers.packet_lines) {
    WiredMega rig(settings);
    const CoilCurrents wanted_A = {0.3, -1, 2.9, -2.9, 0, 1.7};
    ASSERT_TRUE(rig.Push(wanted_A));
    for (int i = 0; i < kCoilCount; ++i) {
      EXPECT_NEAR(rig.bench.currents_A()[i], wanted_A[i], 0.03) << i;
      EXPECT_NEAR(rig.link.status().currents_A[i], wanted_A[i], 0.003) << i;
    }
  }
}

TEST_P(Guards, ACommandReachesTheDriverWithinAFrame) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({0, 0, 0, 0, 0, 1}));
  rig.step_s = 0.0005;
  for (int round = 0; round < 20; ++round) {
    rig.link.SetCurrents({0, 0, 0, 0, 0, 0});
    rig.Run(0.2 + 0.0017 * round);
    rig.link.SetCurrents({1, 0, 0, 0, 0, 0});
    EXPECT_LE(rig.SecondsUntil([&] { return rig.bench.drives()[0] > 0; }), 0.036);
  }
}

TEST_P(Guards, ASilentHostLosesItsCoilsInTime) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({1, 1, 1, 1, 1, 1}));
  rig.link.SetCurrents({2, 2, 2, 2, 2, 2});
  rig.Step();  // The last frame.
  rig.host_runs = false;
  const double undriven_s = rig.SecondsUntilUndriven();
  EXPECT_GE(undriven_s, 0.24);
  EXPECT_LE(undriven_s, 0.275);
  if (GetParam() == DriverMode::kPulses) {
    EXPECT_NEAR(rig.bench.driver(5).last_pulse_us(), 1500, 0.5)
        << "told, and not merely left alone";
  }
  rig.Run(0.3);
  EXPECT_EQ(LargestOf(rig.bench.currents_A()), 0);
  rig.host_runs = true;
  rig.Run(0.1);
  EXPECT_EQ(rig.Fault(), "host-timeout");
}

TEST_P(Guards, DamagedFramesDoNotKeepTheCoilsOn) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  std::vector<std::uint8_t> damaged = FrameOf(protocol::Type::kPing, 1);
  damaged[2] ^= 2;
  EXPECT_LE(rig.SecondsUntil([&] {
    for (int i = 0; i < 14; ++i) rig.bench.Write(damaged);  // All that the line can carry.
    return rig.bench.drives()[0] == 0;
  }),
            0.275);
  EXPECT_EQ(rig.bench.mega().resets(), 0);
}

TEST_P(Guards, AFloodOfRequestsDoesNotStarveTheEmergencyStop) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  const auto flood = [&] {
    for (int i = 0; i < 16; ++i) rig.bench.Write(FrameOf(protocol::Type::kPing, ++sequence));
    return rig.bench.drives()[0] == 0;
  };
  EXPECT_FALSE(std::isfinite(rig.SecondsUntil(flood, 0.3)));
  rig.bench.SetEmergencyStop(true);
  EXPECT_LE(rig.SecondsUntil(flood), 0.036);
  EXPECT_EQ(rig.bench.mega().resets(), 0);
}

TEST_P(Guards, CurrentsStayWithinTheirCapsAndKeepTheirDirection) {
  settings.limits = {.coil_current_A = 1.5, .total_current_A = 3};
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({100, -50}));
  EXPECT_NEAR(rig.bench.currents_A()[0], 1.5, 0.03);
  EXPECT_NEAR(rig.bench.currents_A()[1], -0.75, 0.03);
  ASSERT_TRUE(rig.Push({1, 1, 1, -1, -1, -1}));
  for (const double current_A : rig.bench.currents_A()) EXPECT_NEAR(std::abs(current_A), 0.5, 0.03);
}

TEST_P(Guards, AReversalIsRamped) {
  settings.limits.slew_A_per_s = 10;
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.link.SetCurrents({-2});
  EXPECT_NEAR(rig.SecondsUntil([&] { return rig.bench.currents_A()[0] < -1.9; }), 0.45, 0.05);
}

TEST_P(Guards, OnTimeTripsDespiteReversalsAndShortGapsButRestsRenewIt) {
  settings.limits.on_time_s = 2;
  for (const double gap_s : {0.06, 0.25}) {
    WiredMega rig(settings);
    ASSERT_TRUE(rig.Push({0, 0, 0.5}));
    for (int push = 0; push < 6; ++push) {
      rig.link.SetCurrents({});
      rig.Run(gap_s);
      rig.link.SetCurrents({0, 0, push % 2 == 0 ? -0.5 : 0.5});
      rig.Run(0.5);
    }
    EXPECT_EQ(rig.Fault(), gap_s < 0.1 ? "on-time" : "");
    EXPECT_TRUE(gap_s > 0.1 || rig.Clear());
  }
}

TEST_P(Guards, AHotCoilTripsBeforeItsLimitAndMustCoolToBeCleared) {
  UseSmallCoils();
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({0, 3}));
  ASSERT_TRUE(rig.Reaches(LinkState::kFaulted));
  EXPECT_EQ(rig.Fault(), "overheat");
  EXPECT_NE(rig.link.fault()->message.find("coil x2"), std::string::npos);
  EXPECT_GT(rig.bench.temperatures_C()[1], 42);
  EXPECT_LT(rig.bench.temperatures_C()[1], 45);
  EXPECT_FALSE(rig.Clear());
  rig.Run(11);
  EXPECT_TRUE(rig.Clear());
}

TEST_P(Guards, HeatOutlivesAReopenedPortAndAPowerCut) {
  UseSmallCoils();
  settings.coils.cooling_time_s = 2000;
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({3}));
  rig.Run(3);
  rig.link.Stop();
  rig.Run(0.3);
  const double hot_C = rig.link.status().temperatures_C[0];
  ASSERT_GT(hot_C, 35);
  for (int i = 0; i < 3; ++i) rig.Reopen(settings);
  EXPECT_NEAR(rig.link.status().temperatures_C[0], hot_C, 0.1);
  for (int i = 0; i < 3; ++i) {
    rig.bench.mega().CyclePower();
    rig.Reopen(settings);
  }
  EXPECT_GE(rig.link.status().temperatures_C[0], rig.bench.temperatures_C()[0]);
  EXPECT_LE(rig.link.status().temperatures_C[0], hot_C + 6);
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
}

TEST_P(Guards, TheStockBootloaderSparesTheHeatAndTheNewsOfAReset) {
  UseSmallCoils();
  settings.coils.cooling_time_s = 2000;
  WiredMega rig(settings, {}, {.bootloader = true});
  ASSERT_TRUE(rig.Push({3}));
  rig.Run(2);
  const double hot_C = rig.link.status().temperatures_C[0];
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "board-reset");
  // A second of heating more, and not the further margin of the EEPROM.
  EXPECT_NEAR(rig.link.status().temperatures_C[0], hot_C + 3.6, 0.5);
  EXPECT_GE(rig.link.status().temperatures_C[0], rig.bench.temperatures_C()[0]);
}

TEST_P(Guards, AFaultKeepsItsFirstCauseUntilItIsCleared) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  rig.Run(0.3);
  rig.bench.SetEmergencyStop(true);
  rig.Run(0.3);
  rig.host_runs = true;
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "host-timeout");
  rig.bench.mega().CyclePower();
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "host-timeout");

  EXPECT_FALSE(rig.Clear());
  EXPECT_EQ(rig.Fault(), "emergency-stop");
  rig.bench.SetEmergencyStop(false);
  rig.peak_A = 0;
  const protocol::Drives full{1000};
  const auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  rig.bench.Write(FrameOf(protocol::Type::kArm, sequence + 1));
  rig.bench.Write(FrameOf(protocol::Type::kDrive, sequence + 2, &full, sizeof full));
  rig.Run(0.2);
  EXPECT_EQ(rig.peak_A, 0);
  EXPECT_TRUE(rig.Clear());
  EXPECT_TRUE(rig.Push({1}));
}

TEST_P(Guards, StopOvertakesQueuedCommands) {
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  rig.host_runs = false;
  // They arrive faster than the Mega can answer them, so a queue builds up.
  constexpr int kQueued = 30;
  auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  for (int i = 0; i < kQueued; ++i) rig.bench.Write(FrameOf(protocol::Type::kArm, ++sequence));
  rig.bench.Write(std::vector<std::uint8_t>(protocol::kStopRun, protocol::kStopByte));
  rig.bench.AdvanceTo(rig.now_s() + 0.03);
  EXPECT_LT(DecodeAll(rig.bench.Read()).size(), kQueued / 2);
  EXPECT_EQ(LargestOf(rig.bench.drives()), 0);
}

TEST_P(Guards, TheWatchdogRestartsAHungProgram) {
  for (const bool with_interrupts : {false, true}) {
    WiredMega rig(settings);
    ASSERT_TRUE(rig.Push({2}));
    rig.bench.mega().Hang(with_interrupts);
    EXPECT_LE(rig.SecondsUntil([&] { return rig.bench.mega().resets() == 1; }), 0.07);
    rig.Run(1);
    EXPECT_EQ(rig.Fault(), "board-reset");
    EXPECT_EQ(LargestOf(rig.bench.currents_A()), 0);
  }
}

TEST_P(Guards, AThermistorOverridesTheEstimate) {
  settings.sensors.thermistors[3] = true;
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  rig.bench.coil(3).temperature_C = 70;
  rig.Run(0.3);
  EXPECT_NEAR(rig.link.status().temperatures_C[3], 70, 0.5);
  rig.bench.coil(3).temperature_C = 81;
  EXPECT_LE(rig.SecondsUntilUndriven(), 0.2);
  EXPECT_FALSE(rig.Clear());
  EXPECT_EQ(rig.Fault(), "overheat");
  rig.bench.coil(3).temperature_C = 30;
  rig.Run(0.3);
  EXPECT_TRUE(rig.Clear());
}

TEST_P(Guards, AnOpenOrShortedThermistorIsAFault) {
  settings.sensors.thermistors[0] = true;
  WiredMega rig(settings);
  for (const double volts : {5.0, 0.0}) {
    ASSERT_TRUE(rig.Push({1}));
    rig.bench.ForceAnalogInput(0, volts);
    EXPECT_LE(rig.SecondsUntilUndriven(), 0.2);
    EXPECT_FALSE(rig.Clear());
    EXPECT_EQ(rig.Fault(), "thermistor");
    rig.bench.ForceAnalogInput(0, std::nullopt);
    rig.Run(0.2);
    EXPECT_TRUE(rig.Clear());
  }
}

TEST_P(Guards, AMeasuredCurrentOverridesTheEstimate) {
  UseSmallCoils();
  settings.sensors.current_sensors[4] = true;
  WiredMega rig(settings);
  MegaSettings believed = settings;
  believed.coils.supply_V /= 2;  // So twice the current flows, for four times the heat.
  rig.Reopen(believed);
  ASSERT_TRUE(rig.Push({0, 0, 0, 0, -0.8, -0.8}));
  rig.Run(5);
  const double rise_K = rig.bench.temperatures_C()[4] - 25;
  EXPECT_NEAR(rig.link.status().temperatures_C[4] - 25, rise_K, 0.1 * rise_K);
  EXPECT_LT(rig.link.status().temperatures_C[5] - 25, 0.3 * rise_K);
  rig.link.SetCurrents({0, 0, 0, 0, 1.4});
  ASSERT_TRUE(rig.Reaches(LinkState::kFaulted));
  EXPECT_EQ(rig.Fault(), "over-current");
}

TEST_P(Guards, ADeadCurrentSensorIsAFault) {
  settings.sensors.current_sensors[0] = true;
  WiredMega rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.bench.ForceAnalogInput(protocol::kFirstCurrentChannel, 2.5);
  EXPECT_LE(rig.SecondsUntilUndriven(), 1.2);
  rig.Run(0.1);
  EXPECT_EQ(rig.Fault(), "no-current");
}

TEST_P(Guards, TheDefaultsAllowALongRescuePushAtFullCurrent) {
  WiredMega rig(settings);
  rig.step_s = 0.01;
  ASSERT_TRUE(rig.Push({3, -3, 3, -3}));
  EXPECT_EQ(rig.link.SecondsToRest({3, -3, 3, -3}, 12), 0);
  rig.Run(12);
  EXPECT_EQ(rig.link.state(), LinkState::kArmed);
  EXPECT_GT(rig.bench.currents_A()[0], 2.9);
  EXPECT_LT(rig.bench.mega().longest_awake_s(), 0.0025) << "half a tick";
}

}  // namespace
}  // namespace tiltd
