// `tiltd check`, and the warnings of `export` and `run`, as a user meets them.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "planner/base/text_file.hpp"
#include "tests/planner/physics/drawn_plans.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::Not;

class CheckTest : public testing::Test {
 protected:
  TemporaryFolder folder;
  std::string guided = folder.Write("guided.yaml", ReleasedPlanOfL());
  std::string toppling = folder.Write("free.yaml", ReleasedPlanOfL() + "tiles: free\n");
  std::string column = SourcePath("config/examples/column-3.yaml");
};

TEST_F(CheckTest, GivesTheRateAndTheFailuresAndSaysThatItPredicts) {
  const Finished run = RunTiltd({"check", toppling, "--trials", "6", "--json"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, HasSubstr("This is a prediction"));
  const nlohmann::json result = nlohmann::json::parse(run.out);
  EXPECT_EQ(result["trials"], 6);
  const int succeeded = result["succeeded"];
  EXPECT_LE(succeeded, 1);
  EXPECT_EQ(result["success_rate"], succeeded / 6.0);
  EXPECT_NEAR(result["interval95"][1].get<double>(), succeeded == 0 ? 0.390 : 0.564, 0.001);
  EXPECT_EQ(result["failures"][0]["step"], 3);
  EXPECT_EQ(result["failures"][0]["cause"], "topples");
  EXPECT_EQ(result["failures"][0]["cell"], nlohmann::json({2, 11}));
  int count = 0;
  for (const nlohmann::json& failure : result["failures"]) count += failure["count"].get<int>();
  EXPECT_EQ(count, 6 - succeeded);
  EXPECT_EQ(RunTiltd({"check", guided, "--tiles", "free", "--trials", "6", "--json"}).out, run.out);
  EXPECT_EQ(RunTiltd({"check", toppling, "--tiles", "guided", "--trials", "6"}).status, 0);
}

TEST_F(CheckTest, VariesASettingAndTakesTheRestFromTheRigFile) {
  const auto successes = [&](std::vector<std::string> more) {
    more.insert(more.begin(), {"check", column, "--tiles", "magnets", "--trials", "4", "--json"});
    const nlohmann::json result = nlohmann::json::parse(RunTiltd(more).out);
    std::vector<int> counts;
    for (const nlohmann::json& point : result["points"]) counts.push_back(point["succeeded"]);
    return counts;
  };
  EXPECT_EQ(successes({"--vary", "open-loop=1,5"}), (std::vector{0, 4}));
  EXPECT_EQ(successes({"--vary", "physics.speed_mm_s=10,50", "--open-loop", "1"}),
            (std::vector{0, 4}));
  const std::string rig = folder.Write("rig.yaml", "format: 1\nphysics:\n  speed_mm_s: 50\n");
  EXPECT_EQ(successes({"--vary", "open-loop=1", "--rig", rig}), (std::vector{4}));
  EXPECT_THAT(RunTiltd({"check", column, "--trials", "1", "--set", "virtual.fps=30"}).err,
              HasSubstr("'virtual.fps' has no effect"));
}

TEST_F(CheckTest, DrawsTheFailureOrASuccess) {
  const auto draw = [&](const std::string& plan, const std::string& name) {
    RunTiltd({"check", plan, "--trials", "2", "--draw", folder / name});
    return ReadBytes(folder / name, 16 * kMebibyte);
  };
  const std::string mark = "#f5a800";
  EXPECT_THAT(draw(toppling, "a.svg"), AllOf(HasSubstr("topples"), HasSubstr(mark)));
  EXPECT_THAT(draw(guided, "b.svg"), AllOf(HasSubstr("2 of 2 trials"), Not(HasSubstr(mark))));
  EXPECT_THAT(draw(toppling, "a.png"), testing::StartsWith("\x89PNG"));
  EXPECT_THAT(draw(toppling, "a.gif"), testing::StartsWith("GIF89a"));
}

TEST_F(CheckTest, RefusesBadInputBeforeAnyTrial) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"--tiles", "round"}, "one of guided, free, magnets"},
      {{"--trials", "0"}, "from 1 to 10000"},
      {{"--draw", "failure.bmp"}, "use .png"},
      {{"--vary", "physics.friction"}, "KEY=A,B,C"},
      {{"--vary", "physics.friction=0.3,9"}, "from 0 to 2"},
      {{"--vary", "workspace.tile_mm=0.5,25"}, "the coils begin at"}};
  for (auto [options, message] : cases) {
    options.insert(options.begin(), {"check", toppling});
    const Finished run = RunTiltd(options);
    EXPECT_EQ(run.status, 2) << message;
    EXPECT_THAT(run.err, HasSubstr(message));
    EXPECT_EQ(run.out, "");
  }
}

TEST_F(CheckTest, ExportWarnsOnlyOfAMazeThatWouldFailAsItIsCut) {
  const auto cut = [&](const std::string& plan, const std::string& clearance_mm) {
    const Finished run =
        RunTiltd({"export", plan, "-o", folder / "cut.dxf", "--clearance", clearance_mm});
    EXPECT_EQ(run.status, 0);
    return run.err;
  };
  const std::string bar = folder.Write("bar.yaml", std::string(kBarPlan) + "tiles: free\n");
  EXPECT_THAT(cut(toppling, "0.1"), AllOf(HasSubstr("predicted"), HasSubstr("topples")));
  EXPECT_THAT(cut(guided, "0.1"), Not(HasSubstr("predicted")));
  EXPECT_THAT(cut(bar, "0.1"), Not(HasSubstr("predicted")));
  EXPECT_THAT(cut(bar, "0"), HasSubstr("predicted"));
}

TEST_F(CheckTest, ARunWarnsOfASettingThatItsTilesIgnore) {
  const std::string text = PlanText("moves: r", "#", "########/#R....O#/########");
  const auto run = [&](const std::string& kind) {
    return RunTiltd({"run", folder.Write("a.yaml", text), "--rig", "virtual", "--tiles", kind,
                     "--set", "virtual.physics.friction=0.1", "--out", folder / kind})
        .err;
  };
  EXPECT_THAT(run("guided"), HasSubstr("virtual.physics.friction has no effect"));
  EXPECT_THAT(run("magnets"), Not(HasSubstr("no effect")));
}

}  // namespace
}  // namespace tiltd
