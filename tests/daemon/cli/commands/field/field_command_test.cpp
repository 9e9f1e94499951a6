// tiltd field, as a user runs it: on the virtual rig, and on a Mega by the wall clock.
#include <gmock/gmock.h>

#include <csignal>

#include "drivers/field/calibration.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "tests/daemon/commissioning/bench_rig.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using FieldOnBench = BenchRig;

constexpr std::string_view kBriefProgram =
    "format: 1\nsegments:\n  - {seconds: 0.5, uniform_mT: [5, 0, 0]}\n";

std::vector<Json> FieldLogIn(const std::filesystem::path& directory) {
  const std::string text = ReadText(directory / "events.jsonl", kMebibyte);
  std::vector<Json> events;
  for (const std::string_view line : SplitLines(text)) events.push_back(Json::parse(line));
  return events;
}

TEST(FieldCommand, LogsAndRecordsAProgramAndOverwritesNothing) {
  const TemporaryFolder folder;
  const std::vector<std::string> command = {"field",
                                            folder.Write("p.yaml", kBriefProgram),
                                            "--out",
                                            folder / "out",
                                            "--json",
                                            "--record",
                                            "--set=virtual.optics.width_px=160",
                                            "--set=virtual.optics.height_px=120"};
  const Finished played = RunTiltd(command);
  ASSERT_EQ(played.status, 0) << played.err;
  const Json result = Json::parse(played.out);
  EXPECT_EQ(result["rig_seconds"], 0.5);
  EXPECT_NEAR(result["peak_current_A"], 0.525, 0.01);
  EXPECT_EQ(result["virtual"], true);
  EXPECT_EQ(result["directory"], folder / "out");
  EXPECT_EQ(ReadText(folder / "out/program.yaml", kMebibyte), kBriefProgram);
  EXPECT_THAT(ReadText(folder / "out/rig.yaml", kMebibyte), HasSubstr("width_px: 160"));
  const std::vector<Json> events = FieldLogIn(folder / "out");
  EXPECT_EQ(events.front()["event"], "field_started");
  EXPECT_EQ(events.back()["end"], "completed");
  EXPECT_EQ(events[events.size() - 2]["field_mT"], Json({0, 0, 0}));
  VideoReader video(folder / "out/video/field.mkv");
  int frames = 0;
  for (Frame frame; video.Read(frame);) ++frames;
  EXPECT_GT(frames, 30);

  EXPECT_EQ(RunTiltd(command).status, 2);
  EXPECT_EQ(FieldLogIn(folder / "out"), events);
}

TEST(FieldCommand, ARefusalOrACheckLeavesNoDirectory) {
  const TemporaryFolder folder;
  const std::string out = "--out=" + folder / "out";
  const Finished refused = RunTiltd({"field", "-", out, "--set=board.limits.coil_current_A=0.2"},
                                    std::string(kBriefProgram));
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("Possible: a uniform field of [1.9, 0, 0] mT"));
  EXPECT_EQ(RunTiltd({"field", "-", out, "--check"}, std::string(kBriefProgram)).status, 0);
  EXPECT_FALSE(std::filesystem::exists(folder / "out"));
}

TEST(FieldCommand, ABadLiveLineIsBadInputAndAnInputThatEndsAtOnceIsNoSuccess) {
  const Finished bad =
      RunTiltd({"field", "--live"}, "# A comment\r\noff\r\nunifrom_mT: [1, 0, 0]\r\n");
  EXPECT_EQ(bad.status, 2);
  EXPECT_THAT(bad.err, HasSubstr(":3: unknown key"));
  EXPECT_EQ(RunTiltd({"field", "--live"}, "uniform_mT: [5, 0, 0]\n").status, 1);
}

TEST_F(FieldOnBench, CtrlCEndsAProgramWithTheCoilsOff) {
  const std::string program = folder.Write(
      "p.yaml", "format: 1\nsegments: [{seconds: 50, rotate: {plane: xy, mT: 9, hz: 2}}]\n");
  Process field = Start({"field", program, "--json"});
  ASSERT_TRUE(ServeUntil([&] { return board.currents_A()[kY1] > 0.8; })) << field.Err();
  field.Signal(SIGINT);
  const Finished stopped = ServeToTheEnd(field);
  EXPECT_EQ(stopped.status, 1) << stopped.err;
  EXPECT_EQ(Json::parse(stopped.out)["coils_off"], true);
  EXPECT_TRUE(ServeUntil([&] { return IsOff(); }));
}

TEST_F(FieldOnBench, ALiveFieldLapsesInSilenceComesBackAndEndsWithItsInput) {
  Process field = Start({"field", "--live", "--out", folder / "out"});
  for (const char* ending : {"", "\x04"}) {  // Ctrl-D closes the input, as a killed script does.
    held_key = "pull: {toward_deg: 180, mT_m: 500}\n";
    ASSERT_TRUE(ServeUntil([&] { return board.currents_A()[kX2] > 1; })) << field.Err();
    held_key = "";
    Type(ending);
    ASSERT_TRUE(ServeUntil([&] { return IsOff() && board.currents_A()[kX2] == 0; }));
  }
  const Finished ended = ServeToTheEnd(field);
  EXPECT_EQ(ended.status, 0) << ended.err;
  EXPECT_THAT(ended.err, HasSubstr("no line for 0.5 s"));
  EXPECT_EQ(FieldLogIn(folder / "out").back()["coils_off"], true);
}

}  // namespace
}  // namespace tiltd
