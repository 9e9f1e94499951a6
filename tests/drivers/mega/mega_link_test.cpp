#include <gmock/gmock.h>

#include "planner/base/random.hpp"
#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

std::vector<std::uint8_t> HelloFrame(std::uint16_t version) {
  const protocol::Hello hello{version, 0};
  return FrameOf(protocol::Type::kHello, 0, &hello, sizeof hello);
}

TEST(MegaLink, IsSilentUntilALiveHello) {
  MegaLink link({});
  link.Arm();
  link.Stop();
  link.Clear();
  for (int stale = 0; stale < 5; ++stale) link.Receive(HelloFrame(protocol::kVersion), 0);
  EXPECT_TRUE(link.Poll(0).empty());
  EXPECT_TRUE(link.Poll(0.8).empty());
  link.Receive(HelloFrame(protocol::kVersion), 0.9);
  EXPECT_EQ(DecodeAll(link.Poll(0.9)).at(0).type, protocol::Type::kConfigure);
}

TEST(MegaLink, AdvisesFlashingForASilentMegaAndForAnotherProtocol) {
  MegaLink link({});
  link.Poll(100);
  link.Poll(109.9);
  EXPECT_EQ(link.state(), LinkState::kConnecting);
  link.Poll(110);
  EXPECT_THAT(link.fault().value().message, HasSubstr("tiltd flash"));
  for (const double now_s : {111.0, 111.05, 111.1}) {
    link.Receive(HelloFrame(protocol::kVersion + 1), now_s);
    link.Arm();
    EXPECT_TRUE(link.Poll(now_s).empty());
  }
  EXPECT_EQ(link.fault().value().name, "wrong-protocol");
  EXPECT_THAT(link.fault().value().message, HasSubstr("tiltd flash"));
}

TEST(MegaLink, KnowsTheShippedFirmwareByItsChecksum) {
  WiredMega rig;
  EXPECT_LE(rig.SecondsUntil([&] { return rig.link.connected(); }), 0.15);
  EXPECT_EQ(rig.link.firmware().value().image_crc, FirmwareImageCrc());
}

TEST(MegaLink, ThatOnlyListensLearnsOfAFaultAndLeavesTheDriversAlone) {
  WiredMega rig;
  rig.link = MegaLink({}, LinkManner::kOnlyListen);
  rig.link.Arm();
  rig.Run(1);
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
  rig.bench.SetEmergencyStop(true);
  rig.Run(0.1);
  EXPECT_EQ(rig.Fault(), "emergency-stop");
  EXPECT_EQ(rig.bench.driver(0).commands(), 0);
}

TEST(MegaLink, DeliversEveryCommandThroughLineNoiseWithoutReconnecting) {
  WiredMega rig;
  Random random(1);
  rig.step_s = 1.0 / 240;
  rig.to_mega = rig.to_host = [&](WiredMega::Bytes& bytes) {
    for (std::uint8_t& byte : bytes) byte ^= random.Chance(0.005) ? random.Between(1, 255) : 0;
    std::erase_if(bytes, [&](std::uint8_t) { return random.Chance(0.001); });
  };
  for (int move = 0; move < 60; ++move) {
    const double current_A = move % 2 == 0 ? 1 : -1;
    ASSERT_TRUE(rig.Push({current_A})) << rig.Fault();
    ASSERT_NEAR(rig.bench.currents_A()[0], current_A, 0.03);
  }
  EXPECT_GT(rig.link.counts().retransmissions, 50);
  EXPECT_EQ(rig.link.counts().connections, 1);
}

TEST(MegaLink, FindsALossInTimeThenReconnectsDisarmed) {
  WiredMega rig;
  ASSERT_TRUE(rig.Push({1}));
  rig.to_host = [](WiredMega::Bytes& bytes) { bytes.clear(); };
  EXPECT_LE(rig.SecondsUntil([&] { return rig.Fault() == "link-lost"; }), 0.31);
  rig.to_mega = [](const WiredMega::Bytes& bytes) { EXPECT_TRUE(bytes.empty()); };
  rig.Run(1);

  rig.to_mega = rig.to_host = nullptr;
  rig.peak_A = 0;
  rig.link.SetCurrents({2});
  rig.Run(1);
  EXPECT_TRUE(rig.link.connected());
  EXPECT_EQ(rig.peak_A, 0);
  EXPECT_EQ(rig.Fault(), "link-lost") << "a caller that looks late still learns of it";
  rig.link.Stop();
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
}

TEST(MegaLink, LetsTheBootloaderGoAfterAWatchdogReset) {
  WiredMega rig({}, {}, {.bootloader = true});
  ASSERT_TRUE(rig.Push({1}));
  rig.bench.Hang();
  rig.Run(0.6);
  EXPECT_EQ(rig.Fault(), "link-lost");
  EXPECT_EQ(LargestOf(rig.bench.currents_A()), 0);
  EXPECT_LE(rig.SecondsUntil([&] { return rig.link.connected(); }), 5.5);
  EXPECT_EQ(rig.Fault(), "board-reset");
}

TEST(MegaLink, AnArmDuringALossIsNotKeptForLater) {
  WiredMega rig;
  rig.link.PortClosed("unplugged");
  rig.link.Arm();
  rig.link.SetCurrents({1});
  rig.link.PortOpened();
  rig.Run(1);
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
  EXPECT_EQ(rig.peak_A, 0);
}

TEST(MegaLink, AStallWhileDisarmedIsNoFault) {
  WiredMega rig;
  ASSERT_TRUE(rig.Push({1}));
  rig.link.Stop();
  rig.bench.Write(rig.link.Poll(rig.now_s()));
  rig.host_runs = false;
  rig.Run(5);
  rig.host_runs = true;
  EXPECT_TRUE(rig.Push({1}));
  EXPECT_EQ(rig.link.counts().connections, 1);
}

TEST(MegaLink, FollowsAnyOrderOfCommandsOverASlowCable) {
  WiredMega rig;
  std::vector<WiredMega::Bytes> under_way(12);
  rig.to_host = [&](WiredMega::Bytes& bytes) {
    under_way.push_back(bytes);
    bytes = under_way.front();
    under_way.erase(under_way.begin());
  };
  ASSERT_TRUE(rig.Reaches(LinkState::kReady));
  Random random(2);
  bool armed = false;
  for (int round = 0; round < 100; ++round) {
    for (int command = 0; command < 4; ++command) {
      armed = random.Chance(0.5);
      armed ? rig.link.Arm() : rig.link.Stop();
      rig.link.SetCurrents({0.5});
      rig.Run(random.Chance(0.3) ? 0 : random.Uniform(0, 0.04));
    }
    rig.Run(0.15 + protocol::kWakingPulses_ms / 1000.0);
    ASSERT_EQ(rig.link.state(), armed ? LinkState::kArmed : LinkState::kReady) << round;
    ASSERT_EQ(rig.bench.drives()[0] > 0, armed) << round;
    ASSERT_FALSE(rig.link.busy());
  }
}

TEST(MegaLink, ACurrentThatIsNotANumberZeroesThemAll) {
  WiredMega rig;
  ASSERT_TRUE(rig.Push({1, 1}));
  rig.link.SetCurrents({1, std::nan("")});
  EXPECT_LE(rig.SecondsUntilUndriven(), 0.07);
}

TEST(MegaLink, PushesThatWaitAsAdvisedNeverTripYetUseTheCoil) {
  MegaSettings settings;
  settings.coils = {.heat_capacity_J_per_K = 20, .cooling_time_s = 30};
  settings.limits = {.on_time_s = 3, .temperature_C = 45};
  WiredMega rig(settings);
  rig.step_s = 0.01;
  ASSERT_TRUE(rig.Push({0.5}));
  EXPECT_FALSE(std::isfinite(rig.link.SecondsToRest({1}, 3)));
  Random random(3);
  double hottest_C = 0;
  for (int push = 0; push < 25; ++push) {
    const CoilCurrents currents_A = {random.Uniform(1, 4)};
    const double push_s = random.Uniform(0.3, 2);
    const double rest_s = rig.link.SecondsToRest(currents_A, push_s);
    ASSERT_LT(rest_s, 30);
    if (rest_s > 0) rig.link.SetCurrents({});
    rig.Run(rest_s);
    rig.link.SetCurrents(currents_A);
    rig.Run(push_s);
    ASSERT_EQ(rig.Fault(), "") << push;
    hottest_C = std::max(hottest_C, rig.bench.temperatures_C()[0]);
  }
  EXPECT_GT(hottest_C, 39);
}

TEST(MegaLink, ForetellsATripALittleEarly) {
  for (const double heat_capacity_J_per_K : {20, 1070}) {
    MegaSettings settings;
    settings.coils.heat_capacity_J_per_K = heat_capacity_J_per_K;
    settings.limits = {.on_time_s = 8, .temperature_C = 45};
    WiredMega rig(settings);
    ASSERT_TRUE(rig.Push({3}));
    const double foretold_s = rig.link.SecondsUntilTrip({3});
    const double tripped_s = rig.SecondsUntilUndriven();
    EXPECT_GT(tripped_s, foretold_s + 0.1);
    EXPECT_LT(tripped_s, foretold_s + 0.8);
  }
}

}  // namespace
}  // namespace tiltd
