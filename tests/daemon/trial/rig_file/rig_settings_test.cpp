#include "daemon/trial/rig_file/rig_settings.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "daemon/trial/rig_file/fit.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using ::testing::HasSubstr;

std::string RigFileError(const std::string& text) {
  try {
    ParseRigSettings("format: 1\n" + text, "rig.yaml");
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(RigFile, ARepeatedCurrentLimitIsRefusedWithItsLine) {
  EXPECT_THAT(RigFileError("board:\n  limits:\n    coil_current_A: 1\n    coil_current_A: 3\n"),
              HasSubstr("rig.yaml:5: 'board.limits.coil_current_a' is repeated (first on line 4)"));
}

TEST(RigFile, UnknownKeysBadValuesAndContradictionsNameTheirLine) {
  EXPECT_THAT(
      RigFileError("control:\n  stal_s: 1\n"),
      HasSubstr("rig.yaml:3: unknown key 'control.stal_s'; did you mean 'control.stall_s'?"));
  EXPECT_THAT(RigFileError("\ncontrol: {stall_s: .nan}\n"), HasSubstr("rig.yaml:3: "));
  EXPECT_THAT(RigFileError("calibration:\n  x1:\n    output: 2\n"), HasSubstr("rig.yaml:4: "));
}

TEST(RigFile, WhatIsWrittenReadsBackTheSame) {
  RigSettings settings{.kind = RigKind::kVirtual};
  ApplyOverrides(settings, {"board.port=/dev/a b: #\"c", "CONTROL.stall_s=0.123456789",
                            "vision.corners_px=0,0,9,0,9,9,0,9"});
  const RigSettings again = ParseRigSettings(FormatRigSettings(settings), "rig.yaml");
  EXPECT_EQ(again.mega.port, "/dev/a b: #\"c");
  EXPECT_EQ(again.control.stall_s, 0.123456789);
  EXPECT_EQ(FormatRigSettings(again), FormatRigSettings(settings));
}

TEST(RigFile, ItsReferenceIsCurrent) {
  RigSettings settings;
  FieldList fields;
  ListFields(settings, fields);
  std::string table = "| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n";
  for (const Field& field : fields.fields()) {
    // The other coils' keys are those of x1.
    const bool per_coil =
        field.key.starts_with("calibration.") || field.key.starts_with("virtual.wiring.");
    if (per_coil && field.key.find(".x1.") == std::string::npos) continue;
    table += fmt::format("| `{}` | `{}` | {} | {} |\n", field.key, field.print(), field.allowed,
                         field.help);
  }
  const std::string page = ReadText(SourcePath("docs/rig-file.md"), kMebibyte);
  const std::string current = page.substr(0, page.find("| Key |")) + table;
  if (page != current) WriteFile(BuildPath("rig-file.md"), current);
  EXPECT_TRUE(page == current) << "copy " << BuildPath("rig-file.md") << " to docs/";
}

TEST(Fit, TakesTheBetterTurnAndWarnsOfEachMisfit) {
  const Fit paper = MeasureFit(MakeBoard(120, 80, Ground::kWall), {});
  EXPECT_EQ(paper.width_mm, 60);
  EXPECT_NEAR(paper.pixels_per_cell, 5.33, 0.01);
  EXPECT_THAT(paper.warnings, ::testing::IsEmpty());
  EXPECT_THAT(MeasureFit(MakeBoard(10, 126, Ground::kWall), {}).warnings,
              ::testing::ElementsAre(HasSubstr("workspace")));
  EXPECT_THAT(MeasureFit(MakeBoard(100, 100, Ground::kWall), {}).warnings,
              ::testing::ElementsAre(HasSubstr("workspace"), HasSubstr("camera")));
}

}  // namespace
}  // namespace tiltd
