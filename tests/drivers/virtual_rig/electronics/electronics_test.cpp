#include <gmock/gmock.h>
#include <malloc.h>

#include "drivers/mega/serial_port.hpp"
#include "drivers/virtual_rig/electronics/mega_terminal.hpp"
#include "planner/base/errors.hpp"
#include "tests/firmware/wired_mega.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

void SendToSyren(SyrenModel& driver, std::initializer_list<int> bytes, double time_s,
                 double baud = 9600) {
  for (const int byte : bytes) driver.ReceiveByte(byte, baud, time_s);
}

TEST(CoilModel, EqualsSmallStepsOfItsEquations) {
  const WindingSettings winding;
  CoilState coil{.temperature_C = 25};
  CoilState slow = coil;
  for (const double drive : {1.0, 1.0, -0.5, 0.2, 0.0}) {
    AdvanceCoil(coil, winding, 0.2, drive, 0.03);
    for (int step = 0; step < 30000; ++step) {
      const double drop_V = slow.current_A * Resistance_ohm(winding, slow.temperature_C);
      slow.temperature_C += slow.current_A * drop_V / 1070 * 1e-6;
      slow.current_A += (drive * 24 - drop_V) / 0.2 * 1e-6;
    }
    EXPECT_NEAR(coil.current_A, slow.current_A, 1e-3);
    EXPECT_NEAR(coil.temperature_C, slow.temperature_C, 1e-6);
  }
}

TEST(CoilModel, UncooledReaches80DegreesInAQuarterOfAnHour) {
  CoilState coil{.temperature_C = 25};
  int seconds = 0;
  for (; coil.temperature_C < 80; ++seconds) AdvanceCoil(coil, {.cooling_time_s = 1e9}, 0.1, 1, 1);
  EXPECT_NEAR(seconds / 60.0, 15, 0.5);
  EXPECT_NEAR(coil.current_A, 2.46, 0.01);
}

TEST(SyrenModel, FollowsPulsesAndStopsWhenTheyCease) {
  SyrenModel driver(DriverMode::kPulses, 128, {});
  double now_s = 0;
  const auto pulse = [&](double width_us) {
    driver.SetSignal(true, now_s += 0.02);
    driver.SetSignal(false, now_s += width_us * 1e-6);
    return driver.drive(now_s);
  };
  EXPECT_EQ(pulse(2000), 0) << "it takes several pulses to start";
  for (int count = 0; count < SyrenModel::kPulsesToStart; ++count) EXPECT_EQ(pulse(1505), 0);
  EXPECT_NEAR(pulse(1460), -0.08, 1e-6);
  EXPECT_NEAR(pulse(1000), -1, 1e-6);
  EXPECT_NEAR(pulse(1750), 0.5, 1e-6);
  EXPECT_NEAR(pulse(9000), 0.5, 1e-6) << "that was no pulse";
  EXPECT_GT(driver.drive(now_s + 0.2), 0);
  EXPECT_EQ(driver.drive(now_s += 0.25), 0);
  EXPECT_EQ(pulse(2000), 0) << "and several to restart";
}

TEST(SyrenModel, ObeysOnlyItsOwnWholePacketsAndHoldsThemForEver) {
  SyrenModel driver(DriverMode::kPackets, 130, {});
  SendToSyren(driver, {0xAA, 0x82, 0x00, 0x40, 0x43, 0x80, 0x00, 0x7E, 0x7E}, 2);
  SendToSyren(driver, {0x82, 0x00, 0x40, 0x42}, 2, 19200);
  EXPECT_EQ(driver.drive(2), 0);
  SendToSyren(driver, {0x82, 0x0E, 0x02, 0x12, 0x82, 0x00, 0x40, 0x42}, 2);
  EXPECT_DOUBLE_EQ(driver.drive(1e6), 64 / 127.0);
  driver.SetEnabled(false);
  EXPECT_EQ(driver.drive(3), 0);
}

TEST(Electronics, NewerDriversAreGivenATimeoutOfTheirOwn) {
  WiredMega rig(InMode(DriverMode::kPackets), {.packet_timeout = true, .pull_resistors = false});
  ASSERT_TRUE(rig.Push({1, 1, 1, 1, 1, 1}));
  rig.bench.mega().BlockRestart(true);
  rig.bench.Reset();
  EXPECT_NEAR(rig.SecondsUntilUndriven(), 0.2, 0.01);
}

TEST(Electronics, RepeatsItselfExactly) {
  WiredMega first;
  WiredMega second;
  ASSERT_TRUE(first.Push({1, -2}) && second.Push({1, -2}));
  EXPECT_EQ(first.bench.currents_A(), second.bench.currents_A());
}

TEST(MegaTerminal, HoldsAFloodToTheRateOfTheLine) {
  const TemporaryFolder folder;
  Electronics bench({}, {});
  MegaTerminal terminal(bench, folder / "link");
  const Descriptor port = OpenSerialPort(folder / "link");
  const std::vector<std::uint8_t> flood(4096, 'x');
  ssize_t taken = 0;
  for (int step = 1; step <= 1000; ++step) {
    taken += std::max<ssize_t>(0, write(port.get(), flood.data(), flood.size()));
    terminal.Exchange(step * 0.001);
  }
  EXPECT_LT(taken, 200000) << "a second's 50 kB, and the kernel's buffers";
}

TEST(Electronics, LeaksNoMemoryFromOneMegaToTheNext) {
  constexpr int kMegas = 30;
  const auto bytes_in_use_after_megas = [] {
    for (int count = 0; count < kMegas; ++count) Electronics({}, {}).AdvanceTo(0.01);
    return mallinfo2().uordblks;
  };
  const std::size_t warm_bytes = bytes_in_use_after_megas();
  // The allocator's caches count as in use, and take a while to fill.
  EXPECT_LT(bytes_in_use_after_megas(), warm_bytes + 1024UL * kMegas);
}

TEST(MegaTerminal, ReplacesOnlyALinkThatWasLeftBehind) {
  const TemporaryFolder folder;
  Electronics bench({}, {});
  std::filesystem::create_symlink("/dev/pts/99999", folder / "link");
  {
    const MegaTerminal terminal(bench, folder / "link");
    EXPECT_EQ(std::filesystem::read_symlink(folder / "link"), terminal.device());
    EXPECT_THROW(MegaTerminal(bench, folder / "link"), InputError);
    EXPECT_THROW(MegaTerminal(bench, folder.Write("file", "precious")), InputError);
  }
  EXPECT_FALSE(std::filesystem::is_symlink(folder / "link"));
  EXPECT_EQ(std::filesystem::file_size(folder / "file"), 8);
}

}  // namespace
}  // namespace tiltd
