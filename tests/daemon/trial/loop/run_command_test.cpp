// `tiltd run` and `tiltd sweep` as a user meets them.
#include <gmock/gmock.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "drivers/media/media.hpp"
#include "tests/daemon/trial/loop/watched_run.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using ::testing::HasSubstr;

std::vector<std::string> RunColumn3(const TemporaryFolder& folder, std::vector<std::string> more) {
  more.insert(more.begin(), {"run", Column3Path(), "--json", "--out", folder / "run"});
  return more;
}

std::vector<StepFinished> LoggedSteps(const std::string& directory) {
  std::vector<StepFinished> steps;
  ReadRunLog(directory, [&](const Event& event) {
    if (const auto* step = std::get_if<StepFinished>(&event.body)) steps.push_back(*step);
  });
  return steps;
}

TEST(RunCommand, RunsThePapersExperimentAndReplaysIt) {
  const TemporaryFolder folder;
  const Finished run = RunTiltd(RunColumn3(folder, {"--trials", "3", "--tag", "oil=olive"}));
  ASSERT_EQ(run.status, 0) << run.err;
  const Json result = Json::parse(run.out);
  EXPECT_EQ(result["succeeded"], 3);
  EXPECT_EQ(result["virtual"], true);
  EXPECT_EQ(result["directory"], folder / "run");
  EXPECT_NEAR(result["interval95"][0].get<double>(), 0.4385, 1e-4);
  EXPECT_THAT(run.err, HasSubstr("VIRTUAL"));
  EXPECT_THAT(run.err, HasSubstr("18x30 mm"));
  EXPECT_EQ(ReadPlanFile(folder / "run/plan.yaml"), ReadPlanFile(Column3Path()));
  EXPECT_TRUE(ReadRigFile(folder / "run/rig.yaml").is_virtual());
  EXPECT_EQ(ReadRunSummary(folder / "run").start.tags, (Tags{{"oil", "olive"}}));

  const Finished replay = RunTiltd({"replay", folder / "run", "--json"});
  EXPECT_EQ(replay.status, 0) << replay.err;
  EXPECT_EQ(Json::parse(replay.out)["diverged"], Json::array());
}

TEST(RunCommand, DeliversAllCopiesOfTheAuthorsConvexFactory) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  const TemporaryFolder folder;
  const Finished run = RunTiltd(
      {"run", OutsideData("mazes/convex-14.yaml"), "--seed", "1", "--out", folder / "run"});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, HasSubstr("8 delivered"));
  EXPECT_EQ(RunTiltd({"replay", folder / "run"}).status, 0);
}

TEST(RunCommand, DeliversDrawnShapesTrialAfterTrial) {
  for (const std::string shape : {"u", "ring", "convex-14"}) {
    const TemporaryFolder folder;
    const std::string drawing = SourcePath("config/examples/" + shape + ".txt");
    ASSERT_EQ(RunTiltd({"plan", drawing, "--copies", "2", "--tiles", "guided", "--min-wall", "0",
                        "-o", folder / "plan.yaml"})
                  .status,
              0);
    const Finished run = RunTiltd(
        {"run", folder / "plan.yaml", "--trials", "4", "--seed", "1", "--out", folder / "run"});
    EXPECT_EQ(run.status, 0) << shape << run.out << run.err;
    EXPECT_THAT(run.out, HasSubstr("2 delivered | 4/4"));
    EXPECT_EQ(RunTiltd({"replay", folder / "run"}).status, 0) << shape;
  }
}

TEST(RunCommand, TooShortAPushFailsAndReplayNamesTheStep) {
  const TemporaryFolder folder;
  const Finished run = RunTiltd(RunColumn3(folder, {"--trials", "4", "--open-loop", "0.2"}));
  EXPECT_EQ(run.status, 1) << run.err;
  EXPECT_EQ(Json::parse(run.out)["trials"], 4);
  EXPECT_THAT(run.err, HasSubstr("FAILED at step 1, stuck; missing at (4,25) (4,40) (4,55)"));
  EXPECT_EQ(ReadImage(folder / "run/frames/trial-4-step-1.png").size(), cv::Size(640, 480));

  const Finished replay = RunTiltd({"replay", folder / "run", "--json"});
  EXPECT_EQ(replay.status, 1);
  const Json last = Json::parse(replay.out)["diverged"].at(3);
  EXPECT_EQ(last["trial"], 4);
  EXPECT_EQ(last["step"], 1);
}

TEST(RunCommand, TheSameSeedGivesTheSameRun) {
  const auto steps_for = [](const char* seed) {
    const TemporaryFolder folder;
    EXPECT_EQ(RunTiltd(RunColumn3(folder, {"--seed", seed, "--fault", "sticky"})).status, 0);
    return LoggedSteps(folder / "run");
  };
  const std::vector<StepFinished> first = steps_for("7");
  EXPECT_EQ(first, steps_for("7"));
  EXPECT_NE(first, steps_for("8"));
}

TEST(RunCommand, CtrlCClosesTheLogAndTheRestCanBeResumed) {
  const TemporaryFolder folder;
  Process process(Tiltd(RunColumn3(folder, {"--trials", "2", "--real-time"})));
  ASSERT_TRUE(Eventually([&] { return process.Err().find("trial 1:") != std::string::npos; }));
  process.Signal(SIGINT);
  const Finished stopped = process.Wait();
  EXPECT_EQ(stopped.status, 1) << stopped.err;
  EXPECT_EQ(Json::parse(stopped.out)["end"], "stopped");
  EXPECT_EQ(ReadRunSummary(folder / "run").finish,
            (RunFinished{RunEnd::kStopped, "stopped on request", true}));

  const Finished resumed = RunTiltd({"run", "--resume", folder / "run", "--json"});
  EXPECT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_EQ(Json::parse(resumed.out)["succeeded"], 2);
}

TEST(RunCommand, ARunThatCannotLogStopsAndKeepsItsFinishedTrials) {
  const TemporaryFolder folder;
  std::vector<std::string> command = Tiltd(RunColumn3(folder, {"--trials", "50"}));
  command.insert(command.begin(), {"prlimit", "--fsize=7000"});
  const Finished run = Process(command).Wait();
  EXPECT_EQ(run.status, 4);
  EXPECT_THAT(run.err, HasSubstr("cannot write"));
  const int trials = Json::parse(run.out)["trials"];
  EXPECT_THAT(trials, ::testing::AllOf(::testing::Gt(0), ::testing::Lt(10)));
  EXPECT_EQ(ReadRunSummary(folder / "run").tally.succeeded, trials);
}

TEST(RunCommand, ClosedOrFullStreamsDoNotHarmTheLog) {
  for (const auto& [redirection, status] : {std::pair{"2>&-", 0}, {">/dev/full", 2}}) {
    const TemporaryFolder folder;
    std::vector<std::string> command = Tiltd(RunColumn3(folder, {}));
    command.insert(command.begin(), {"sh", "-c", std::string(R"("$0" "$@" )") + redirection});
    EXPECT_EQ(Process(command).Wait().status, status) << redirection;
    EXPECT_EQ(ReadRunSummary(folder / "run").tally.succeeded, 1) << redirection;
  }
}

TEST(RunCommand, NeverOverwritesAnEarlierRunOrAUsersFile) {
  const TemporaryFolder folder;
  ASSERT_EQ(RunTiltd(RunColumn3(folder, {})).status, 0);
  const std::string log = ReadBytes(folder / "run/events.jsonl", kMebibyte);
  EXPECT_EQ(RunTiltd(RunColumn3(folder, {})).status, 2);
  EXPECT_EQ(ReadBytes(folder / "run/events.jsonl", kMebibyte), log);

  const TemporaryFolder other;
  const std::string mine = other.Write("run/rig.yaml", "# my calibration\n");
  EXPECT_EQ(RunTiltd(RunColumn3(other, {})).status, 2);
  EXPECT_EQ(ReadBytes(mine, kMebibyte), "# my calibration\n");
  EXPECT_FALSE(std::filesystem::exists(other / "run/events.jsonl"));
}

TEST(RunCommand, AMissingRealRigIsAFaultAndNeverTheVirtualOne) {
  const TemporaryFolder folder;
  const std::string rig =
      folder.Write("rig.yaml", "format: 1\nboard:\n  port: " + folder / "no-such-port" + "\n");
  const Finished run = Process(Tiltd(RunColumn3(folder, {})), {"TILTD_RIG=" + rig}).Wait();
  EXPECT_EQ(run.status, 4);
  EXPECT_THAT(run.err, HasSubstr("no-such-port"));
  EXPECT_EQ(Json::parse(run.out)["virtual"], false);
}

TEST(RunCommand, RefusesBadOptionsBeforeItCreatesAnything) {
  for (const std::vector<std::string>& options :
       std::vector<std::vector<std::string>>{{"--trials", "0"},
                                             {"--open-loop", "nan"},
                                             {"--open-loop", "100"},
                                             {"--fault", "gremlins"},
                                             {"--tag", "loose"},
                                             {"--set", "control.gradient=1"},
                                             {"--set", "board.limits.coil_current_A=1e9"},
                                             {"--rig", "absent.yaml"}}) {
    const TemporaryFolder folder;
    const Finished run = RunTiltd(RunColumn3(folder, options));
    EXPECT_EQ(run.status, 2) << options[1];
    EXPECT_EQ(run.out, "");
    EXPECT_FALSE(std::filesystem::exists(folder / "run")) << options[1];
  }
}

TEST(RunCommand, RecordKeepsTheFrameOfEveryVerdict) {
  const TemporaryFolder folder;
  ASSERT_EQ(RunTiltd(RunColumn3(folder, {"--record", "--open-loop", "0.2"})).status, 1);
  const StepFinished step = LoggedSteps(folder / "run").at(0);
  VideoReader video(folder / ("run/" + step.video));
  Frame frame;
  do {
    ASSERT_TRUE(video.Read(frame));
  } while (frame.index != step.video_frame);
  const cv::Mat kept = ReadImage(folder / ("run/" + step.frame));
  EXPECT_TRUE(std::equal(kept.begin<uchar>(), kept.end<uchar>(), frame.image.begin<uchar>()));
}

TEST(SweepCommand, GivesAPointATableRowAndARunForEachValue) {
  const TemporaryFolder folder;
  const Finished sweep =
      RunTiltd({"sweep", Column3Path(), "--tiles", "guided", "--vary", "open-loop=0.2,3",
                "--trials", "2", "--out", folder / "sweep", "--json"});
  const Json points = Json::parse(sweep.out)["points"];
  ASSERT_EQ(points.size(), 2) << sweep.err;
  EXPECT_EQ(points[0]["value"], 0.2);
  EXPECT_EQ(points[0]["succeeded"], 0);
  EXPECT_EQ(points[1]["succeeded"], 2);
  EXPECT_EQ(ReadRunSummary(points[1]["directory"].get<std::string>()).start.tags.at("open-loop"),
            "3");
  EXPECT_THAT(ReadBytes(folder / "sweep/sweep.csv", kMebibyte), HasSubstr("\n3,2,2,0,1,0.34238"));
  EXPECT_THAT(ReadBytes(folder / "sweep/sweep.svg", kMebibyte), HasSubstr("virtual rig"));
}

TEST(SweepCommand, VariesARigSettingAndChecksEveryValueFirst) {
  const TemporaryFolder folder;
  const auto sweep = [&](const char* vary) {
    return RunTiltd({"sweep", Column3Path(), "--tiles", "guided", "--vary", vary, "--trials", "1",
                     "--set", "control.recovery=false", "--out", folder / "sweep", "--json"});
  };
  EXPECT_EQ(sweep("control.gradient_mT_m=900,strong").status, 2);
  EXPECT_FALSE(std::filesystem::exists(folder / "sweep"));
  const Json points = Json::parse(sweep("control.gradient_mT_m=100,900").out)["points"];
  EXPECT_EQ(points.at(0)["succeeded"], 0);
  EXPECT_EQ(points.at(1)["succeeded"], 1);
}

}  // namespace
}  // namespace tiltd
