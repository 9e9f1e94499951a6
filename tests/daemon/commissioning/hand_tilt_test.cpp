// The paper's second experiment, from its example files: two blocks joined by tilting by hand.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "drivers/field/coil_model.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

Finished RunTwoBlocks(const std::string& out, const std::string& setting) {
  return RunTiltd({"run", SourcePath("config/examples/two-blocks.yaml"), "--rig",
                   SourcePath("config/examples/hand-tilt.yaml"), "--seed", "1", "--out", out,
                   "--set", setting, "--set", "control.step_timeout_s=5"});
}

TEST(HandTilt, TheMazeIsLevelledAndReloadedBetweenTrials) {
  const TemporaryFolder folder;
  const Finished finished = RunTiltd({"run", SourcePath("config/examples/two-blocks.yaml"), "--rig",
                                      SourcePath("config/examples/hand-tilt.yaml"), "--seed", "1",
                                      "--trials", "2", "--out", folder / "run"});
  EXPECT_EQ(finished.status, 0) << finished.err;
}

TEST(HandTilt, EachMoveIsPromptedThenConfirmedInAUniformFieldOf101Gauss) {
  const TemporaryFolder folder;
  const Finished finished = RunTwoBlocks(folder / "run", "control.recovery=false");
  ASSERT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(finished.out + finished.err, testing::HasSubstr("tilt the board left"));

  const CoilModel model({.cores = false});
  const std::string log = ReadText(folder / "run/events.jsonl", kMebibyte);
  std::string story;
  for (const std::string_view line : SplitLines(log)) {
    const auto event = nlohmann::json::parse(line);
    if (event.value("reason", "") == "tilting") story += '?';
    if (event.at("event") != "step") continue;
    EXPECT_EQ(event.at("verdict"), "confirmed");
    story += event.at("move").get<std::string>();
    const auto currents_A = event.at("attempts").at(0).at("currents_A").get<CoilCurrents>();
    EXPECT_NEAR(model.FieldAt(currents_A).z, 10.1, 0.01);
    const Vector3 pull = model.PullAt(currents_A);
    EXPECT_EQ(std::hypot(pull.x, pull.y, pull.z), 0);
  }
  EXPECT_EQ(story, "?u?l?d?r?u");
  EXPECT_EQ(RunTiltd({"replay", folder / "run"}).status, 0);
}

TEST(HandTilt, ALostCubeFailsTheTrial) {
  const TemporaryFolder folder;
  EXPECT_EQ(RunTwoBlocks(folder / "run", "virtual.particles.loss_chance=1").status, 1);
}

}  // namespace
}  // namespace tiltd
