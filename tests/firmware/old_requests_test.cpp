// Requests and answers that are delayed, duplicated or retried, between the link and the real
// image.
#include <gtest/gtest.h>

#include <cstring>

#include "planner/base/random.hpp"
#include "tests/firmware/frames.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

class OldRequests : public testing::Test {
 protected:
  using Bytes = WiredMega::Bytes;

  OldRequests() {
    rig.to_mega = [this](const Bytes& bytes) {
      for (const Decoded& frame : DecodeAll(bytes)) sent.push_back(frame);
    };
    EXPECT_TRUE(rig.Reaches(LinkState::kReady));
  }

  Decoded LastSent(protocol::Type type) {
    return *std::ranges::find(sent.rbegin(), sent.rend(), type, &Decoded::type);
  }

  void Replay(const Decoded& frame) {
    rig.bench.Write(
        FrameOf(frame.type, frame.sequence, frame.payload.data(), frame.payload.size()));
  }

  void TripTheStop() {
    rig.bench.SetEmergencyStop(true);
    rig.Run(0.02);
    rig.bench.SetEmergencyStop(false);
    rig.Run(0.02);
  }

  // The Mega's own word, whatever the link makes of it.
  protocol::Status Ask() {
    rig.bench.AdvanceTo(rig.now_s() + 0.005);
    rig.bench.Read();
    rig.bench.Write(FrameOf(protocol::Type::kPing, sent.back().sequence));
    rig.bench.AdvanceTo(rig.now_s() + 0.005);
    protocol::Status status{};
    for (const Decoded& frame : DecodeAll(rig.bench.Read())) {
      if (frame.payload.size() == sizeof status)
        std::memcpy(&status, frame.payload.data(), sizeof status);
    }
    return status;
  }

  WiredMega rig;
  std::vector<Decoded> sent;
};

// Long enough for the sequence numbers to wrap twice.
constexpr int kHeartbeatsOfAge = 520;

TEST_F(OldRequests, AnArmNeverUndoesALaterStop) {
  ASSERT_TRUE(rig.Push({1}));
  const Decoded arm = LastSent(protocol::Type::kArm);
  rig.link.Stop();
  for (int age = 0; age < kHeartbeatsOfAge; ++age) {
    rig.Run(MegaLink::kHeartbeat_s);
    Replay(arm);
    ASSERT_EQ(Ask().state, protocol::State::kReady) << age;
  }
  EXPECT_TRUE(rig.Push({1}));
}

TEST_F(OldRequests, AClearNeverLiftsALaterFault) {
  TripTheStop();
  ASSERT_TRUE(rig.Clear());
  const Decoded clear = LastSent(protocol::Type::kClear);
  TripTheStop();
  for (int age = 0; age < kHeartbeatsOfAge; ++age) {
    rig.Run(MegaLink::kHeartbeat_s);
    Replay(clear);
    ASSERT_EQ(Ask().fault, protocol::Fault::kEmergencyStop) << age;
  }
  EXPECT_TRUE(rig.Clear());
}

TEST_F(OldRequests, ADriveDoesNotUndoALaterOne) {
  ASSERT_TRUE(rig.Push({2}));
  const Decoded drive = LastSent(protocol::Type::kDrive);
  rig.link.SetCurrents({});
  rig.Run(0.5);
  rig.peak_A = 0;
  for (int copy = 0; copy < 20; ++copy) {
    Replay(drive);
    rig.Run(0.03);
  }
  EXPECT_EQ(rig.peak_A, 0);
  EXPECT_EQ(rig.link.state(), LinkState::kArmed);
}

TEST_F(OldRequests, DoNotStandInForAHostThatHasGone) {
  ASSERT_TRUE(rig.Push({2}));
  rig.host_runs = false;
  const Decoded old = sent.at(sent.size() - 2);
  EXPECT_LE(rig.SecondsUntil(
                [&] {
                  Replay(old);
                  return rig.bench.drives()[0] == 0;
                },
                1),
            0.275);
}

TEST_F(OldRequests, ReplayedInAnyOrderLeaveAStoppedMegaStopped) {
  Random random(1);
  for (int round = 0; round < 3; ++round) {
    TripTheStop();
    ASSERT_TRUE(rig.Clear() && rig.Push({1}));
    rig.link.Stop();
    rig.Run(0.5);
  }
  const std::vector<Decoded> history = sent;
  for (int copy = 0; copy < 1000; ++copy) {
    Replay(history[random.Between(0, static_cast<int>(history.size()) - 1)]);
    rig.Run(0.01);
    ASSERT_EQ(Ask().state, protocol::State::kReady) << copy;
  }
  EXPECT_TRUE(rig.Push({1})) << rig.Fault();
}

TEST_F(OldRequests, TheLinkDoesNotSendAClearAgainAfterAStop) {
  TripTheStop();
  rig.to_host = [](Bytes& bytes) { bytes.clear(); };
  rig.link.Clear();
  rig.Run(0.01);
  rig.link.Stop();
  TripTheStop();
  rig.to_host = nullptr;
  rig.Run(0.2);
  EXPECT_EQ(rig.Fault(), "emergency-stop");
}

TEST_F(OldRequests, TheLinkDoesNotSendAnArmAgainAfterAClear) {
  rig.to_host = [](Bytes& bytes) { bytes.clear(); };
  TripTheStop();
  rig.link.Arm();
  rig.link.SetCurrents({1});
  rig.Run(0.01);
  rig.link.Clear();
  rig.to_host = nullptr;
  rig.Run(0.5);
  EXPECT_EQ(rig.link.state(), LinkState::kReady);
  EXPECT_EQ(rig.peak_A, 0);
}

TEST_F(OldRequests, TheLinkDoesNotKeepAClearForARestartedMega) {
  ASSERT_TRUE(rig.Push({1}));
  rig.bench.Reset();
  rig.bench.AdvanceTo(rig.now_s() + 0.1);
  rig.link.Stop();
  rig.link.Clear();
  rig.Run(0.5);
  EXPECT_EQ(rig.Fault(), "board-reset");
}

TEST_F(OldRequests, TheLinkDoesNotBelieveAnOldAnswer) {
  Bytes heard;
  rig.to_host = [&](const Bytes& bytes) { heard.insert(heard.end(), bytes.begin(), bytes.end()); };
  rig.Run(0.2);
  rig.to_host = nullptr;
  ASSERT_TRUE(rig.Push({1}));
  rig.link.Receive(heard, rig.now_s());
  EXPECT_EQ(rig.link.state(), LinkState::kArmed);
  EXPECT_NEAR(rig.link.status().currents_A[0], 1, 0.01);
}

TEST_F(OldRequests, TheLinkCatchesUpWhenAStrayRequestHasJumpedAhead) {
  ASSERT_TRUE(rig.Push({1}));
  Replay({protocol::Type::kPing, (sent.back().sequence + 40) % 256, {}});
  EXPECT_TRUE(rig.Push({-1}));
  EXPECT_NEAR(rig.bench.currents_A()[0], -1, 0.03);
}

}  // namespace
}  // namespace tiltd
