// tiltd calibrate on whole virtual rigs: through the firmware, the coils and the camera.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <csignal>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "tests/daemon/commissioning/miswiring.hpp"
#include "tests/support/process.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

class Calibrate : public testing::Test {
 protected:
  // The shipped rig file, made virtual. The small, slow camera only saves time.
  void WriteRig(const Calibration& wiring, Orientation view, std::string_view more = "") {
    text = ReadText(SourcePath("config/rig.yaml"), kMebibyte);
    text.replace(text.find("kind: real"), 10, "kind: virtual");
    text += fmt::format(
        "virtual:\n  fps: 30\n  optics: {{width_px: 280, height_px: 280, mirror: {}, turn_deg: "
        "{}}}\n"
        "  wiring:\n",
        view.mirrored, view.turn_deg);
    for (int coil = 0; coil < kCoilCount; ++coil) {
      const auto [output, reversed, gain] = wiring.coils[coil];
      text += fmt::format("    {}: {{output: {}, reversed: {}, gain: {}}}\n", kCoilNames[coil],
                          output, reversed, gain);
    }
    text += more;
    folder.Write("rig.yaml", text);
  }

  void ExpectUntouched(const Finished& finished, int status, const std::string& words) const {
    EXPECT_EQ(finished.status, status);
    EXPECT_THAT(finished.out + finished.err, HasSubstr(words));
    EXPECT_EQ(ReadText(path, kMebibyte), text);
  }

  TemporaryFolder folder;
  std::string path = folder / "rig.yaml";
  std::string text;
};

TEST_F(Calibrate, RecoversEveryOneOfTwentyMiswiredRigs) {
  std::array<double, 2> worst{};
  for (int seed = 1; seed <= SampleSize(20, 200); ++seed) {
    SCOPED_TRACE(seed);
    const Orientation view{seed % 4 * 90, seed % 8 >= 4};
    WriteRig(RandomMiswiring(seed), view);
    const Finished finished =
        RunTiltd({"calibrate", "--rig", path, "--seed", std::to_string(seed)});
    EXPECT_EQ(finished.status, 0) << finished.out << finished.err;
    const RigSettings rig = ReadRigFile(path);
    EXPECT_EQ(rig.vision.orientation, view);
    const auto errors = ExpectSameWiring(rig.calibration, RandomMiswiring(seed), 0.03, 0.15);
    worst = {std::max(worst[0], errors[0]), std::max(worst[1], errors[1])};
  }
  fmt::print("worst gain error (virtual): sides {:.1f}%, top and bottom {:.1f}%\n", 100 * worst[0],
             100 * worst[1]);
}

TEST_F(Calibrate, MakesAMiswiredRigDeliverAndKeepsTheRestOfItsFile) {
  WriteRig(RandomMiswiring(77), {180, true});
  const auto run = [&](const char* name) {
    return RunTiltd({"run", SourcePath("config/examples/column-3.yaml"), "--rig", path, "--seed",
                     "1", "--out", folder / name, "--set", "virtual.optics.height_px=480"});
  };
  EXPECT_EQ(run("before").status, 1);
  ASSERT_EQ(RunTiltd({"calibrate", "--rig", path}).status, 0);
  EXPECT_EQ(run("after").status, 0);

  const std::string edited = ReadText(path, kMebibyte);
  const auto old_lines = SplitLines(text);
  const auto new_lines = SplitLines(edited);
  ASSERT_EQ(new_lines.size(), old_lines.size());
  int changed = 0;
  for (std::size_t line = 0; line < old_lines.size(); ++line) {
    changed += old_lines[line] != new_lines[line] ? 1 : 0;
  }
  EXPECT_EQ(changed, kCoilCount + 1);
  EXPECT_THAT(edited, HasSubstr("orientation: mirror-turn-180  # How a maze lies"));
}

TEST_F(Calibrate, ADryRunWritesNothing) {
  WriteRig({}, {0, true});
  ExpectUntouched(RunTiltd({"calibrate", "--rig", path, "--dry-run", "--json"}), 0,
                  R"("mirrored":true)");
}

TEST_F(Calibrate, AFaultOrALostMagnetWritesNothing) {
  WriteRig({}, {}, "  strike: {estop: true}\n");
  ExpectUntouched(RunTiltd({"calibrate", "--rig", path}), 4, "emergency stop");
  WriteRig({}, {}, "  particles: {loss_chance: 1}\n");
  ExpectUntouched(RunTiltd({"calibrate", "--rig", path}), 1, "0 magnets");
  WriteRig({}, {});
  ExpectUntouched(RunTiltd({"calibrate", "--rig", path, "--set", "board.limits.on_time_s=2"}), 1,
                  "on_time_s");
}

TEST_F(Calibrate, AnInterruptionWritesNothing) {
  WriteRig({}, {}, "  clock: wall\n");
  Process process(Tiltd({"calibrate", "--rig", path, "--json"}));
  ASSERT_TRUE(Eventually([&] { return !process.Err().empty(); }));
  process.Signal(SIGINT);
  ExpectUntouched(process.Wait(), 1, "interrupted");
}

TEST_F(Calibrate, NeverWritesAVirtualResultIntoARealRigsFile) {
  text = "format: 1\n";
  folder.Write("rig.yaml", text);
  ExpectUntouched(RunTiltd({"calibrate", "--rig", path, "--set", "kind=virtual"}), 2, "--dry-run");
}

}  // namespace
}  // namespace tiltd
