// What must hold while the Mega and the drivers start, restart or misbehave. The cases come from
// failures that people have met with these parts. Those that need a port or a process are in
// tests/drivers/mega and tests/daemon/cli/commands/mega.
#include <gmock/gmock.h>

#include "firmware/core/syren.hpp"
#include "planner/base/random.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;

constexpr std::array kBothModes = {DriverMode::kPulses, DriverMode::kPackets};

TEST(Boot, NoCurrentFlowsWhileTheDriversWaitForTheMega) {
  for (const DriverMode mode : kBothModes) {
    WiredMega rig(InMode(mode));
    rig.bench.mega().BlockRestart(true);
    rig.bench.Reset();
    rig.Run(5);
    rig.bench.mega().BlockRestart(false);
    ASSERT_TRUE(rig.Reaches(LinkState::kReady));
    rig.Run(1);
    EXPECT_EQ(rig.peak_A, 0);
    EXPECT_TRUE(rig.Push({1}));
  }
}

TEST(Boot, StrayBytesOnEitherLineDriveNoCoil) {
  for (const DriverMode mode : kBothModes) {
    WiredMega rig(InMode(mode), {.autobaud = false});
    Random random(1);
    rig.host_runs = false;
    const auto make_noise = [&] {
      WiredMega::Bytes noise(8, 255);
      for (std::size_t i = 1; i < noise.size(); ++i) noise[i] = random.Between(0, 255);
      rig.bench.Write(noise);
      for (const std::uint8_t byte : noise)
        rig.bench.driver(0).ReceiveByte(byte, 9600, rig.now_s());
      return false;
    };
    rig.SecondsUntil(make_noise, 3);
    // Even noise that happens to spell a packet.
    for (const int byte : {0x80, 0x00, 0x7E, 0x7E}) rig.bench.driver(0).ReceiveByte(byte, 9600, 3);
    rig.host_runs = true;
    ASSERT_TRUE(rig.Push({0, 1}));
    EXPECT_EQ(rig.bench.temperatures_C()[0], 25) << "it never carried a current";
  }
}

TEST(Drivers, OneThatStartsByItselfWhileDisarmedStopsWithinHalfASecond) {
  for (const DriverMode mode : kBothModes) {
    WiredMega rig(InMode(mode));
    ASSERT_TRUE(rig.Reaches(LinkState::kReady));
    for (int round = 0; round < 5; ++round) {
      rig.Run(1.13);
      rig.bench.driver(5).SetEnabled(true);  // As if S2 were not wired.
      rig.bench.driver(5).Command(1, rig.now_s());
      ASSERT_EQ(rig.bench.drives()[5], 1);
      // Disarmed, there are no pulses, so in R/C mode it is the driver's signal-loss stop.
      EXPECT_LE(rig.SecondsUntilUndriven(), mode == DriverMode::kPulses ? 0.252 : 0.5);
    }
  }
}

TEST(Boot, TheBaudByteComesAfterTwoSecondsAndHalfASecondBeforeAnyPacket) {
  for (const bool autobaud : {true, false}) {
    WiredMega rig(InMode(DriverMode::kPackets), {.autobaud = autobaud});
    std::vector<int> line;
    std::vector<double> times_s;
    rig.bench.on_driver_byte = [&](int, std::uint8_t byte) {
      line.push_back(byte);
      times_s.push_back(rig.now_s());
    };
    ASSERT_TRUE(rig.Push({1}));
    line.resize(9);
    EXPECT_THAT(line, ElementsAre(0xAA, 0x80, 0, 0, 0, 0x81, 0, 0, 1));
    EXPECT_GE(times_s[0], 2);
    EXPECT_GE(times_s[1] - times_s[0], 0.499);
  }
}

// This is why the wiring calls for the pull-up.
TEST(Boot, AFloatingS1TeachesAPacketDriverAWrongRate) {
  for (const bool fitted : {true, false}) {
    WiredMega rig(InMode(DriverMode::kPackets), {.pull_resistors = fitted});
    rig.host_runs = false;
    rig.Run(3);
    rig.host_runs = true;
    EXPECT_EQ(rig.Push({1}), fitted);
  }
}

TEST(Drivers, OnePoweredLateOrCycledDrivesAsAskedOrNotAtAll) {
  for (const bool autobaud : {true, false}) {
    WiredMega rig(InMode(DriverMode::kPackets), {.autobaud = autobaud});
    SyrenModel& driver = rig.bench.driver(0);
    driver.SetPowered(false, 0);
    rig.Run(4);
    driver.SetPowered(true, rig.now_s());
    rig.Run(3);
    EXPECT_EQ(rig.peak_A, 0);
    ASSERT_TRUE(rig.Push({1}));

    // Amid traffic a learning driver locks wrongly, and then does nothing at all.
    driver.SetPowered(true, rig.now_s());
    rig.Run(3);
    EXPECT_NEAR(rig.bench.currents_A()[0], autobaud ? 0 : 1, 0.03);
    rig.link.Stop();
    driver.SetPowered(true, rig.now_s());
    rig.Run(3);
    EXPECT_TRUE(rig.Push({1}));
  }
}

TEST(Drivers, PacketsHaveTheManualsBytesAndDriveBothWays) {
  const auto bytes = [](firmware::SyrenPacket packet) {
    return std::vector<int>(packet.begin(), packet.end());
  };
  EXPECT_THAT(bytes(firmware::DrivePacket(2, 504)), ElementsAre(0x82, 0x00, 0x40, 0x42));
  EXPECT_THAT(bytes(firmware::DrivePacket(0, 1000)), ElementsAre(0x80, 0x00, 0x7E, 0x7E));
  EXPECT_THAT(bytes(firmware::DrivePacket(0, -1000)), ElementsAre(0x80, 0x01, 0x7E, 0x7F));
  EXPECT_THAT(bytes(firmware::DrivePacket(5, -8)), ElementsAre(0x85, 0x01, 0x01, 0x07));
  EXPECT_THAT(bytes(firmware::TimeoutPacket(0)), ElementsAre(0x80, 0x0E, 0x02, 0x10));

  WiredMega rig(InMode(DriverMode::kPackets));
  for (const double current_A : {1.5, -1.5}) {
    CoilCurrents wanted_A{};
    wanted_A.fill(current_A);
    ASSERT_TRUE(rig.Push(wanted_A));
    EXPECT_THAT(rig.bench.currents_A(), testing::Each(testing::DoubleNear(current_A, 0.03)));
  }
}

TEST(Boot, TheHostKeepsSilentUntilTheBootloaderHasFinished) {
  WiredMega rig({}, {}, {.bootloader = true});
  rig.to_mega = [&](const WiredMega::Bytes& bytes) {
    EXPECT_TRUE(bytes.empty() || rig.now_s() > 7) << "the host spoke at " << rig.now_s();
  };
  // Somebody else's bytes, each of which restarts the bootloader's wait.
  for (const double wait_s : {0.5, 1.5}) {
    rig.Run(wait_s);
    rig.bench.Write(WiredMega::Bytes{'A'});
  }
  EXPECT_TRUE(rig.Reaches(LinkState::kReady));
}

TEST(Boot, StrayBytesBetweenBootloaderAndFirmwareDoNotDeafenTheMega) {
  WiredMega rig({}, {}, {.bootloader = true});
  rig.Run(0.84);
  ASSERT_FALSE(rig.link.firmware());
  rig.bench.Write(WiredMega::Bytes(100, 'A'));
  EXPECT_LE(rig.SecondsUntil([&] { return rig.link.connected(); }, 1), 0.2);
}

TEST(Reset, IsHarmlessWhileDisarmedAndAFaultWithZeroCurrentWhileArmed) {
  WiredMega rig;
  rig.Reopen({});
  rig.bench.Reset();
  rig.Run(0.3);
  EXPECT_EQ(rig.link.counts().connections, 2) << "while disarmed it only sends its settings again";
  ASSERT_TRUE(rig.Push({1}));
  rig.bench.Reset();
  rig.Run(1);
  EXPECT_EQ(rig.link.counts().connections, 3);
  EXPECT_EQ(rig.Fault(), "board-reset");
  ASSERT_TRUE(rig.Clear());
  rig.Run(0.3);
  EXPECT_EQ(LargestOf(rig.bench.currents_A()), 0);
}

TEST(ShippedFirmware, LacksTheThreeExclamationMarksThatHangAnUpload) {
  EXPECT_GT(FirmwareImage().size(), 4096);
  EXPECT_EQ(FirmwareImage().find("!!!"), std::string_view::npos);
}

TEST(Reset, ThePullResistorsStopTheDriversIfTheMegaNeverRestarts) {
  const auto seconds_to_stop = [](DriverMode mode, bool pull_resistors) {
    WiredMega rig(InMode(mode), {.pull_resistors = pull_resistors});
    EXPECT_TRUE(rig.Push({2, 2, 2, 2, 2, 2}));
    rig.bench.mega().BlockRestart(true);
    rig.bench.Hang();
    return rig.SecondsUntilUndriven();
  };
  EXPECT_LE(seconds_to_stop(DriverMode::kPulses, true), 0.255);
  EXPECT_LE(seconds_to_stop(DriverMode::kPackets, true), 0.07);
  EXPECT_FALSE(std::isfinite(seconds_to_stop(DriverMode::kPackets, false)))
      << "nothing but the pull-down on S2 stops them";
}

}  // namespace
}  // namespace tiltd
