// Writing values into a rig file that someone has laid out their own way.
#include "daemon/commissioning/rig_file_edit.hpp"

#include <gtest/gtest.h>

#include "planner/base/errors.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

std::string WithGain(const std::string& yaml) {
  return WithValues(yaml, {{"calibration.x2.gain", "0.9"}}, "rig.yaml");
}

TEST(RigFileEdit, ReplacesOnlyTheValue) {
  EXPECT_EQ(WithGain("# gain: 1\ncamera:\n  gain: 1\nCalibration:\n  X2:\n    Gain:  1  # Mine\n"),
            "# gain: 1\ncamera:\n  gain: 1\nCalibration:\n  X2:\n    Gain:  0.9  # Mine\n");
  EXPECT_EQ(WithGain("calibration: {x1: {gain: 1}, x2: {gain: '1', output: 2}}"),
            "calibration: {x1: {gain: 1}, x2: {gain: 0.9, output: 2}}\n");
  EXPECT_EQ(WithGain("calibration.x2.gain: # Later\n"), "calibration.x2.gain: 0.9 # Later\n");
}

TEST(RigFileEdit, AddsAKeyToItsSectionInThatSectionsStyle) {
  EXPECT_EQ(WithGain("calibration:\n    x2:\n        output: 2\n\n# Next\nformat: 1\n"),
            "calibration:\n    x2:\n        output: 2\n        gain: 0.9\n\n# Next\nformat: 1\n");
  EXPECT_EQ(WithGain("calibration:\n  x2: {output: 2}\n"),
            "calibration:\n  x2: {gain: 0.9, output: 2}\n");
  EXPECT_EQ(WithGain("calibration: {}\n"), "calibration: {x2: {gain: 0.9}}\n");
  EXPECT_EQ(WithGain("calibration: # Soon\nformat: 1\n"),
            "calibration: # Soon\n  x2:\n    gain: 0.9\nformat: 1\n");
}

TEST(RigFileEdit, AddsAMissingSectionAndLeavesItsNamesakesAlone) {
  const std::string yaml = "# calibration:\nvirtual:\n  wiring:\n    x2:\n      gain: 2\n";
  EXPECT_EQ(WithGain(yaml), yaml + "\ncalibration:\n  x2:\n    gain: 0.9\n");
}

TEST(RigFileEdit, KeepsLineEndsAndLinks) {
  const TemporaryFolder folder;
  const std::string real = folder.Write("real.yaml", "# 20\xb0\r\na: 1\r\n");
  std::filesystem::create_symlink(real, folder / "rig.yaml");
  EditRigFile(folder / "rig.yaml", {{"a", "2"}});
  EXPECT_EQ(ReadBytes(real, 100), "# 20°\r\na: 2\r\n");
}

TEST(RigFileEdit, LeavesAFileThatItCannotEditSafely) {
  const TemporaryFolder folder;
  const std::string path = folder.Write("rig.yaml", "{format: 1}\n");
  EXPECT_THROW(EditRigFile(path, {{"format", "2"}, {"a.b", "1"}}), InputError);
  EXPECT_EQ(ReadBytes(path, 100), "{format: 1}\n");
}

}  // namespace
}  // namespace tiltd
