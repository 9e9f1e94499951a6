// The link's counters and last messages, against what really crossed the cable.
#include <gmock/gmock.h>

#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

TEST(LinkRecord, KeepsTheLastHundredMessagesEachWayInOrder) {
  WiredMega rig;
  ASSERT_TRUE(rig.Push({1, 0, 0, 0, 0, 0}));
  rig.Run(6);
  rig.link.Stop();
  rig.SecondsUntil([&] { return !rig.link.busy(); });
  const LinkRecord record = rig.link.Record(rig.now_s());
  ASSERT_EQ(record.sent.size(), 100);
  ASSERT_EQ(record.received.size(), 100);
  EXPECT_TRUE(std::ranges::is_sorted(record.sent, {}, &LinkMessage::time_s));
  EXPECT_NEAR(record.sent.front().time_s, -5, 0.3);  // 100 heartbeats.
  EXPECT_THAT(record.sent.front().text, testing::ContainsRegex("drive: 3[0-9][0-9] 0 0 0 0 0$"));
  EXPECT_THAT(record.received.front().text, testing::HasSubstr("done, armed, drives 3"));
  EXPECT_THAT(record.sent.back().text, testing::EndsWith(" stop"));
  EXPECT_THAT(record.received.back().text, testing::HasSubstr("done, ready, drives 0 0 0 0 0 0"));
}

TEST(LinkRecord, CountsTheBytesTheDamagedAnswersAndTheLosses) {
  WiredMega rig;
  LinkCounts truth;
  int to_damage = 0;
  rig.to_mega = [&](const WiredMega::Bytes& bytes) { truth.sent_bytes += bytes.size(); };
  rig.to_host = [&](WiredMega::Bytes& bytes) {
    truth.received_bytes += bytes.size();
    const auto zero = std::ranges::find(bytes, 0);
    if (to_damage == 0 || zero == bytes.end() || bytes.front() != protocol::kFlag) return;
    *zero = 1;
    --to_damage;
  };
  ASSERT_TRUE(rig.Reaches(LinkState::kReady));
  const LinkCounts before = rig.link.counts();
  for (int round = 0; round < 5; ++round) {
    to_damage = 1;
    rig.Run(0.3);
  }
  const LinkCounts& counts = rig.link.counts();
  EXPECT_EQ(counts.sent_bytes, truth.sent_bytes);
  EXPECT_EQ(counts.received_bytes, truth.received_bytes);
  EXPECT_EQ(counts.damaged_frames, 5);
  EXPECT_EQ(counts.retransmissions - before.retransmissions, 5);
  EXPECT_EQ(counts.losses, 0);
  EXPECT_THAT(FormatLinkRecord(rig.link.Record(0)), testing::HasSubstr("Mega damaged frame\n"));

  rig.to_host = [](WiredMega::Bytes& bytes) { bytes.clear(); };
  rig.Run(1);
  EXPECT_EQ(counts.losses, 1);
}

}  // namespace
}  // namespace tiltd
