// The real image in the emulator, in both driver modes, judged at the drivers and the coils.
#include <gtest/gtest.h>

#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_board.hpp"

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

  BoardSettings settings = InMode(GetParam());
};

INSTANTIATE_TEST_SUITE_P(, Guards, testing::Values(DriverMode::kPulses, DriverMode::kPackets),
                         [](const auto& mode) { return mode.index == 0 ? "Pulses" : "Packets"; });

TEST_P(Guards, NothingIsSentToTheDriversUntilTheHostHasConfiguredTheBoard) {
  WiredBoard rig(settings);
  int bytes = 0;
  rig.board.on_driver_byte = [&](int, std::uint8_t) { ++bytes; };
  rig.host_runs = false;
  rig.Run(3);
  EXPECT_EQ(bytes + rig.board.driver(0).commands(), 0);
  rig.host_runs = true;
  ASSERT_TRUE(rig.Reaches(LinkState::kReady));
  rig.link.SetCurrents({1, 1, 1, 1, 1, 1});
  rig.Run(0.3);
  EXPECT_EQ(rig.board.driver(0).commands() > 0, GetParam() == DriverMode::kPackets);
  EXPECT_EQ(rig.peak_A, 0) << "it is not armed";
}

TEST_P(Guards, EachOutputCarriesTheCurrentThatWasAskedFor) {
  settings.drivers.pins = {4, 22, 37, 41, 49, 53};
  for (settings.drivers.packet_lines = 1; settings.drivers.packet_lines <= 3;
       ++settings.drivers.packet_lines) {
    WiredBoard rig(settings);
    const CoilCurrents wanted_A = {0.3, -1, 2.9, -2.9, 0, 1.7};
    ASSERT_TRUE(rig.Push(wanted_A));
    for (int i = 0; i < kCoilCount; ++i) {
      EXPECT_NEAR(rig.board.currents_A()[i], wanted_A[i], 0.03) << i;
      EXPECT_NEAR(rig.link.status().currents_A[i], wanted_A[i], 0.003) << i;
    }
  }
}

TEST_P(Guards, ACommandReachesTheDriverWithinAFrame) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({0, 0, 0, 0, 0, 1}));
  rig.step_s = 0.0005;
  for (int round = 0; round < 20; ++round) {
    rig.link.SetCurrents({0, 0, 0, 0, 0, 0});
    rig.Run(0.2 + 0.0017 * round);
    rig.link.SetCurrents({1, 0, 0, 0, 0, 0});
    EXPECT_LE(rig.SecondsUntil([&] { return rig.board.drives()[0] > 0; }), 0.036);
  }
}

TEST_P(Guards, ASilentHostLosesItsCoilsInTime) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({1, 1, 1, 1, 1, 1}));
  rig.link.SetCurrents({2, 2, 2, 2, 2, 2});
  rig.Step();  // The last frame.
  rig.host_runs = false;
  const double undriven_s = rig.SecondsUntilUndriven();
  EXPECT_GE(undriven_s, 0.24);
  EXPECT_LE(undriven_s, 0.275);
  if (GetParam() == DriverMode::kPulses) {
    EXPECT_NEAR(rig.board.driver(5).last_pulse_us(), 1500, 0.5)
        << "told, and not merely left alone";
  }
  rig.Run(0.3);
  EXPECT_EQ(LargestOf(rig.board.currents_A()), 0);
  rig.host_runs = true;
  rig.Run(0.1);
  EXPECT_EQ(rig.Fault(), "host-timeout");
}

TEST_P(Guards, DamagedFramesDoNotKeepTheCoilsOn) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  std::vector<std::uint8_t> damaged = FrameOf(protocol::Type::kPing, 1);
  damaged[2] ^= 2;
  EXPECT_LE(rig.SecondsUntil([&] {
    for (int i = 0; i < 14; ++i) rig.board.Write(damaged);  // All that the line can carry.
    return rig.board.drives()[0] == 0;
  }),
            0.275);
  EXPECT_EQ(rig.board.mega().resets(), 0);
}

TEST_P(Guards, AFloodOfRequestsDoesNotStarveTheEmergencyStop) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  const auto flood = [&] {
    for (int i = 0; i < 16; ++i) rig.board.Write(FrameOf(protocol::Type::kPing, ++sequence));
    return rig.board.drives()[0] == 0;
  };
  EXPECT_FALSE(std::isfinite(rig.SecondsUntil(flood, 0.3)));
  rig.board.SetEmergencyStop(true);
  EXPECT_LE(rig.SecondsUntil(flood), 0.036);
  EXPECT_EQ(rig.board.mega().resets(), 0);
}

TEST_P(Guards, CurrentsStayWithinTheirCapsAndKeepTheirDirection) {
  settings.limits = {.coil_current_A = 1.5, .total_current_A = 3};
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({100, -50}));
  EXPECT_NEAR(rig.board.currents_A()[0], 1.5, 0.03);
  EXPECT_NEAR(rig.board.currents_A()[1], -0.75, 0.03);
  ASSERT_TRUE(rig.Push({1, 1, 1, -1, -1, -1}));
  for (const double current_A : rig.board.currents_A()) EXPECT_NEAR(std::abs(current_A), 0.5, 0.03);
}

TEST_P(Guards, AReversalIsRamped) {
  settings.limits.slew_A_per_s = 10;
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.link.SetCurrents({-2});
  EXPECT_NEAR(rig.SecondsUntil([&] { return rig.board.currents_A()[0] < -1.9; }), 0.45, 0.05);
}

TEST_P(Guards, OnTimeTripsDespiteReversalsAndShortGapsButRestsRenewIt) {
  settings.limits.on_time_s = 2;
  for (const double gap_s : {0.06, 0.25}) {
    WiredBoard rig(settings);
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
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({0, 3}));
  ASSERT_TRUE(rig.Reaches(LinkState::kFaulted));
  EXPECT_EQ(rig.Fault(), "overheat");
  EXPECT_NE(rig.link.fault()->message.find("coil x2"), std::string::npos);
  EXPECT_GT(rig.board.temperatures_C()[1], 42);
  EXPECT_LT(rig.board.temperatures_C()[1], 45);
  EXPECT_FALSE(rig.Clear());
  rig.Run(11);
  EXPECT_TRUE(rig.Clear());
}

TEST_P(Guards, HeatOutlivesAReopenedPortAndAPowerCut) {
  UseSmallCoils();
  settings.coils.cooling_time_s = 2000;
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({3}));
  rig.Run(3);
  rig.link.Stop();
  rig.Run(0.3);
  const double hot_C = rig.link.status().temperatures_C[0];
  ASSERT_GT(hot_C, 35);
  for (int i = 0; i < 3; ++i) rig.Reopen(settings);
  EXPECT_NEAR(rig.link.status().temperatures_C[0], hot_C, 0.1);
  for (int i = 0; i < 3; ++i) {
    rig.board.mega().CyclePower();
    rig.Reopen(settings);
  }
  EXPECT_GE(rig.link.status().temperatures_C[0], rig.board.temperatures_C()[0]);
  EXPECT_LE(rig.link.status().temperatures_C[0], hot_C + 6);
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
}

TEST_P(Guards, TheStockBootloaderSparesTheHeatAndTheNewsOfAReset) {
  UseSmallCoils();
  settings.coils.cooling_time_s = 2000;
  WiredBoard rig(settings, {}, {.bootloader = true});
  ASSERT_TRUE(rig.Push({3}));
  rig.Run(2);
  const double hot_C = rig.link.status().temperatures_C[0];
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "board-reset");
  // A second of heating more, and not the further margin of the EEPROM.
  EXPECT_NEAR(rig.link.status().temperatures_C[0], hot_C + 3.6, 0.5);
  EXPECT_GE(rig.link.status().temperatures_C[0], rig.board.temperatures_C()[0]);
}

TEST_P(Guards, AFaultKeepsItsFirstCauseUntilItIsCleared) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  rig.Run(0.3);
  rig.board.SetEmergencyStop(true);
  rig.Run(0.3);
  rig.host_runs = true;
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "host-timeout");
  rig.board.mega().CyclePower();
  rig.Reopen(settings);
  EXPECT_EQ(rig.Fault(), "host-timeout");

  EXPECT_FALSE(rig.Clear());
  EXPECT_EQ(rig.Fault(), "emergency-stop");
  rig.board.SetEmergencyStop(false);
  rig.peak_A = 0;
  const protocol::Drives full{1000};
  const auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  rig.board.Write(FrameOf(protocol::Type::kArm, sequence + 1));
  rig.board.Write(FrameOf(protocol::Type::kDrive, sequence + 2, &full, sizeof full));
  rig.Run(0.2);
  EXPECT_EQ(rig.peak_A, 0);
  EXPECT_TRUE(rig.Clear());
  EXPECT_TRUE(rig.Push({1}));
}

TEST_P(Guards, StopOvertakesQueuedCommands) {
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  rig.host_runs = false;
  // They arrive faster than the board can answer them, so a queue builds up.
  constexpr int kQueued = 30;
  auto sequence = static_cast<std::uint8_t>(rig.link.counts().requests);
  for (int i = 0; i < kQueued; ++i) rig.board.Write(FrameOf(protocol::Type::kArm, ++sequence));
  rig.board.Write(std::vector<std::uint8_t>(protocol::kStopRun, protocol::kStopByte));
  rig.board.AdvanceTo(rig.now_s() + 0.03);
  EXPECT_LT(DecodeAll(rig.board.Read()).size(), kQueued / 2);
  EXPECT_EQ(LargestOf(rig.board.drives()), 0);
}

TEST_P(Guards, TheWatchdogRestartsAHungProgram) {
  for (const bool with_interrupts : {false, true}) {
    WiredBoard rig(settings);
    ASSERT_TRUE(rig.Push({2}));
    rig.board.mega().Hang(with_interrupts);
    EXPECT_LE(rig.SecondsUntil([&] { return rig.board.mega().resets() == 1; }), 0.07);
    rig.Run(1);
    EXPECT_EQ(rig.Fault(), "board-reset");
    EXPECT_EQ(LargestOf(rig.board.currents_A()), 0);
  }
}

TEST_P(Guards, AThermistorOverridesTheEstimate) {
  settings.sensors.thermistors[3] = true;
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({1}));
  rig.board.coil(3).temperature_C = 70;
  rig.Run(0.3);
  EXPECT_NEAR(rig.link.status().temperatures_C[3], 70, 0.5);
  rig.board.coil(3).temperature_C = 81;
  EXPECT_LE(rig.SecondsUntilUndriven(), 0.2);
  EXPECT_FALSE(rig.Clear());
  EXPECT_EQ(rig.Fault(), "overheat");
  rig.board.coil(3).temperature_C = 30;
  rig.Run(0.3);
  EXPECT_TRUE(rig.Clear());
}

TEST_P(Guards, AnOpenOrShortedThermistorIsAFault) {
  settings.sensors.thermistors[0] = true;
  WiredBoard rig(settings);
  for (const double volts : {5.0, 0.0}) {
    ASSERT_TRUE(rig.Push({1}));
    rig.board.ForceAnalogInput(0, volts);
    EXPECT_LE(rig.SecondsUntilUndriven(), 0.2);
    EXPECT_FALSE(rig.Clear());
    EXPECT_EQ(rig.Fault(), "thermistor");
    rig.board.ForceAnalogInput(0, std::nullopt);
    rig.Run(0.2);
    EXPECT_TRUE(rig.Clear());
  }
}

TEST_P(Guards, AMeasuredCurrentOverridesTheEstimate) {
  UseSmallCoils();
  settings.sensors.current_sensors[4] = true;
  WiredBoard rig(settings);
  BoardSettings believed = settings;
  believed.coils.supply_V /= 2;  // So twice the current flows, for four times the heat.
  rig.Reopen(believed);
  ASSERT_TRUE(rig.Push({0, 0, 0, 0, -0.8, -0.8}));
  rig.Run(5);
  const double rise_K = rig.board.temperatures_C()[4] - 25;
  EXPECT_NEAR(rig.link.status().temperatures_C[4] - 25, rise_K, 0.1 * rise_K);
  EXPECT_LT(rig.link.status().temperatures_C[5] - 25, 0.3 * rise_K);
  rig.link.SetCurrents({0, 0, 0, 0, 1.4});
  ASSERT_TRUE(rig.Reaches(LinkState::kFaulted));
  EXPECT_EQ(rig.Fault(), "over-current");
}

TEST_P(Guards, ADeadCurrentSensorIsAFault) {
  settings.sensors.current_sensors[0] = true;
  WiredBoard rig(settings);
  ASSERT_TRUE(rig.Push({2}));
  rig.board.ForceAnalogInput(protocol::kFirstCurrentChannel, 2.5);
  EXPECT_LE(rig.SecondsUntilUndriven(), 1.2);
  rig.Run(0.1);
  EXPECT_EQ(rig.Fault(), "no-current");
}

TEST_P(Guards, TheDefaultsAllowALongRescuePushAtFullCurrent) {
  WiredBoard rig(settings);
  rig.step_s = 0.01;
  ASSERT_TRUE(rig.Push({3, -3, 3, -3}));
  EXPECT_EQ(rig.link.SecondsToRest({3, -3, 3, -3}, 12), 0);
  rig.Run(12);
  EXPECT_EQ(rig.link.state(), LinkState::kArmed);
  EXPECT_GT(rig.board.currents_A()[0], 2.9);
  EXPECT_LT(rig.board.mega().longest_awake_s(), 0.0025) << "half a tick";
}

}  // namespace
}  // namespace tiltd
