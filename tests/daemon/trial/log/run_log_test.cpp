#include "daemon/trial/log/run_log.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include "daemon/trial/log/event_json.hpp"
#include "daemon/trial/log/summary.hpp"
#include "daemon/trial/loop/run.hpp"
#include "drivers/virtual_rig/virtual_settings.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::vector<Event> OneOfEachEvent() {
  const StepFinished step{1,
                          2,
                          Move::kLeft,
                          Verdict::kFailed,
                          Cause::kWrongBond,
                          1.25,
                          {{AttemptKind::kWiggle, Move::kDown, 900, {1, -2, 0, 0, 0, 0.5}, 0.1},
                           {AttemptKind::kBackOff, Move::kUp, 450, {}, 0.2, -30}},
                          {{1.5, 2, Colour::kBlue}, {3, 4, std::nullopt, 12.5}},
                          {{{1, 2}, {1, 3}}},
                          {{5, 6}},
                          {{7, 8}},
                          "frames/a.png",
                          "video/a.mkv",
                          17};
  return {{0, RunStarted{1,
                         "0.1.0",
                         "2026-01-01T00:00:00Z",
                         "a \"name\"\n",
                         3,
                         4,
                         1,
                         ~std::uint64_t{0},
                         true,
                         0.5,
                         {"sticky"},
                         {{"öl", "=1+1"}},
                         true,
                         std::vector<std::string>{"camera.gain=1"},
                         "/rig.yaml",
                         "option",
                         TileKind::kFree,
                         true,
                         7,
                         "the disk is small"}},
          {0.5, RigConnected{"e750", 1, 640, 480}},
          {1, Waiting{1, 0, WaitReason::kCooling, "rest", {{1, 1}}, {{2, 2}}}},
          {2, TrialStarted{1}},
          {3, step},
          {4, TrialFinished{1, true, 1, 2, 3, 4.5, 2, Cause::kNoView, {{1, 1}}, {{2, 2}}}},
          {5, RunFinished{RunEnd::kStopped, "why", false}},
          {0, RunResumed{"0.2.0", "2026-01-02T00:00:00Z", 2,
                         std::vector<SettingChange>{{"camera.gain", "0", "1"}}, "", "default"}}};
}

std::vector<Event> EventsIn(const std::filesystem::path& directory) {
  std::vector<Event> events;
  ReadRunLog(directory, [&](const Event& event) { events.push_back(event); });
  return events;
}

std::string SampleLogText() {
  std::string text;
  for (const Event& event : OneOfEachEvent()) text += FormatEvent(event) + "\n";
  return text;
}

TEST(RunLog, EveryEventReadsBackAsWritten) {
  const TemporaryFolder folder;
  {
    RunLogWriter writer = RunLogWriter::Create(folder.path(), "plan", "rig");
    for (const Event& event : OneOfEachEvent()) writer.Append(event);
    EXPECT_TRUE(IsRunLive(folder.path()));
    EXPECT_THROW(RunLogWriter::Reopen(folder.path()), InputError);
  }
  EXPECT_FALSE(IsRunLive(folder.path()));
  EXPECT_EQ(EventsIn(folder.path()), OneOfEachEvent());
}

TEST(RunLog, LeavesOutTheAngleAndLeanThatAStepDoesNotHave) {
  const std::string line = FormatEvent({0, StepFinished{.attempts = {{}}, .observed = {{1, 2}}}});
  EXPECT_THAT(line, HasSubstr(R"("observed":[[1.0,2.0,null]])"));
  EXPECT_THAT(line, ::testing::Not(HasSubstr("lean_deg")));
}

TEST(RunLog, ALogCutAtAnyByteKeepsItsWholeEventsAndCanGoOn) {
  const std::string text = SampleLogText();
  const TemporaryFolder folder;
  for (std::size_t size = text.find('\n'); size < text.size(); size += 3) {
    const std::string zeros(size % 2 * 100, '\0');
    folder.Write("events.jsonl", text.substr(0, size) + zeros);
    std::vector<Event> expected = OneOfEachEvent();
    expected.resize(std::count(text.begin(), text.begin() + size + 1, '\n'));
    ASSERT_EQ(EventsIn(folder.path()), expected) << size;

    expected.push_back({9, Waiting{}});
    RunLogWriter::Reopen(folder.path()).Append(expected.back());
    ASSERT_EQ(EventsIn(folder.path()), expected) << size;
  }
}

TEST(RunLog, NamesADamagedLineAndANewerFormat) {
  const TemporaryFolder folder;
  folder.Write("events.jsonl", FormatEvent({0, RunStarted{}}) + "\n{\"event\":\"step\"}\n");
  EXPECT_THAT([&] { EventsIn(folder.path()); },
              ThrowsMessage<InputError>(HasSubstr("events.jsonl:2: ")));
  folder.Write("events.jsonl", "{\"event\":\"run_started\",\"format\":2}\n");
  EXPECT_THAT([&] { EventsIn(folder.path()); },
              ThrowsMessage<InputError>(HasSubstr("upgrade tiltd")));
}

TEST(RunLog, APipeInPlaceOfALogIsRefusedWithoutWaiting) {
  const TemporaryFolder folder;
  ASSERT_EQ(mkfifo((folder / "events.jsonl").c_str(), 0600), 0);
  EXPECT_THAT([&] { EventsIn(folder.path()); },
              ThrowsMessage<InputError>(HasSubstr("ordinary file")));
}

TEST(RunLog, PassesOverEventsOfALaterRelease) {
  const TemporaryFolder folder;
  folder.Write("events.jsonl", SampleLogText() + "{\"event\":\"weather\"}\r\n\r\n");
  EXPECT_EQ(EventsIn(folder.path()), OneOfEachEvent());
}

TEST(RunLog, OnlyALogWithoutAnEndIsMarkedInterrupted) {
  const TemporaryFolder folder;
  folder.Write("events.jsonl", SampleLogText());
  EXPECT_TRUE(MarkInterrupted(folder.path()));
  EXPECT_EQ(ReadRunSummary(folder.path()).finish.value_or(RunFinished{}).end, RunEnd::kInterrupted);
  EXPECT_FALSE(MarkInterrupted(folder.path()));
}

TEST(RunLog, APlansNameCannotLeadOutOfTheRunsFolder) {
  const TemporaryFolder folder;
  const std::filesystem::path first = NewRunDirectory(folder.path(), "../../$(x) y");
  EXPECT_EQ(first.parent_path(), folder.path());
  EXPECT_THAT(first.filename(), ::testing::MatchesRegex("[0-9]{8}-[0-9]{6}-x-y"));
  EXPECT_NE(NewRunDirectory(folder.path(), "../../$(x) y"), first);
}

// Written by the first release. Never rewrite these files: they stand for the ones that labs hold.
TEST(RunLog, ARunOfFormat1StillOpensWhole) {
  const std::filesystem::path directory = SourcePath("tests/daemon/trial/log/format-1");
  const RunSummary summary = ReadRunSummary(directory);
  EXPECT_EQ(summary.start.tags, (Tags{{"oil", "olive"}}));
  EXPECT_EQ(summary.tally.trials, 3);
  EXPECT_EQ(summary.finish, RunFinished{});
  EXPECT_EQ(ReadPlanFile(directory / kPlanFileName).board.tiles.size(), 3);
  EXPECT_EQ(ReadRigFile(directory / kRigFileName).virtual_rig.settings().particles.loss_chance,
            0.1);
}

TEST(Tally, GivesWilsonsInterval) {
  using ::testing::DoubleNear;
  using ::testing::ElementsAre;
  EXPECT_THAT((Tally{10, 10}).Interval95(), ElementsAre(DoubleNear(0.72247, 1e-5), 1));
  EXPECT_THAT((Tally{10, 0}).Interval95(), ElementsAre(0, DoubleNear(0.27753, 1e-5)));
  EXPECT_THAT((Tally{263, 81}).Interval95(),
              ElementsAre(DoubleNear(0.2553, 1e-4), DoubleNear(0.3662, 1e-4)));
  EXPECT_EQ(Describe(Tally{200, 199}), "199/200, 99.5% (95% interval 97.2-99.9%)");
}

}  // namespace
}  // namespace tiltd
