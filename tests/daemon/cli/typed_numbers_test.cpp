// Options that hold one number take a decimal comma and their unit.
#include <gmock/gmock.h>

#include "planner/base/text_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

class TypedNumberTest : public testing::Test {
 protected:
  // The cutter file, or the refusal.
  [[nodiscard]] std::string CutWith(std::vector<std::string> options) const {
    options.insert(options.begin(), {"export", plan, "-o", folder / "cut.svg"});
    const Finished done = RunTiltd(options);
    return done.status == 0 ? ReadText(folder / "cut.svg", kMebibyte) : done.err;
  }

  [[nodiscard]] std::string PlanWith(const std::string& setting) const {
    const Finished done =
        RunTiltd({"plan", "-", "-o", folder / "p.yaml", "--effort", "0", "--set", setting}, "##");
    return done.out + done.err;
  }

  TemporaryFolder folder;
  std::string plan = folder.Write("bar.yaml", kBarPlan);
};

TEST_F(TypedNumberTest, ACommaOrAUnitChangesNothing) {
  const std::string plain = CutWith({"--tile", "2.88", "--kerf", "0.125"});
  ASSERT_THAT(plain, HasSubstr("<svg"));
  EXPECT_NE(CutWith({"--tile", "2", "--kerf", "0.125"}), plain);
  EXPECT_EQ(CutWith({"--tile", "2,88", "--kerf", "0,125"}), plain);
  EXPECT_EQ(CutWith({"--tile", "2,88 mm", "--kerf", ".125MM"}), plain);
  EXPECT_EQ(PlanWith("workspace.tile_mm=2,88mm"), PlanWith("workspace.tile_mm=2.88"));
  EXPECT_NE(PlanWith("workspace.tile_mm=2,88mm"), PlanWith("workspace.tile_mm=2"));
  EXPECT_EQ(RunTiltd({"solve", plan, "--time", "30s", "--memory", "64MiB"}).status, 0);
}

TEST_F(TypedNumberTest, AWrongUnitOrAnUnclearNumberIsRefused) {
  EXPECT_THAT(CutWith({"--tile", "3s"}), HasSubstr("--tile takes a number in mm, not '3s'"));
  EXPECT_THAT(CutWith({"--tile", "3m"}), HasSubstr("in mm"));
  EXPECT_THAT(CutWith({"--margin", "1,000"}), HasSubstr("could mean 1.000 or 1000"));
  EXPECT_THAT(CutWith({"--tile", "2,8,8"}), HasSubstr("--tile must be a number"));
  EXPECT_THAT(PlanWith("control.stall_s=3ms"), HasSubstr("in s, not '3ms'"));
  EXPECT_THAT(PlanWith("physics.speed_mm_s=3s"), HasSubstr("without a unit"));
}

TEST_F(TypedNumberTest, ListsKeepTheirCommas) {
  const Finished sweep = RunTiltd({"sweep", plan, "--rig", "virtual", "--vary", "open-loop=1,2",
                                   "--trials", "1", "--out", folder / "sweep", "--json"});
  EXPECT_THAT(sweep.out, HasSubstr("\"value\":1.0"));
  EXPECT_THAT(sweep.out, HasSubstr("\"value\":2.0"));
  EXPECT_THAT(RunTiltd({"plan", "-", "-o", folder / "p.yaml", "--fit", "40,30"}, "##").err,
              HasSubstr("such as 43x62"));
}

}  // namespace
}  // namespace tiltd
