// tiltd doctor on healthy rigs and on sick ones.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "daemon/commissioning/doctor/camera_checks.hpp"
#include "daemon/commissioning/doctor/mega_checks.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/media/media.hpp"
#include "tests/daemon/commissioning/bench_rig.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;
using Doctor = BenchRig;

// "status: message" of the check's last finding.
std::string FindingOf(const Finished& finished, std::string_view check) {
  std::string found = "absent";
  const auto report = nlohmann::json::parse(finished.out);
  for (const auto& finding : report.at("checks")) {
    if (finding.at("check") != check) continue;
    found =
        finding.at("status").get<std::string>() + ": " + finding.at("message").get<std::string>();
  }
  return found;
}

TEST_F(Doctor, PassesTheVirtualRigAndSavesItsPicture) {
  const Finished finished = RunTiltd({"doctor", "--json", "--picture", folder / "view.png"});
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(FindingOf(finished, "rig-file"), HasSubstr("virtual"));
  EXPECT_EQ(FindingOf(finished, "frame-rate"), "ok: 60.0 frames/s");
  EXPECT_EQ(ReadImage(folder / "view.png").size(), cv::Size(640, 480));
}

TEST_F(Doctor, WithAPlanMeasuresThePictureAndGivesEachFlawItsRemedy) {
  const std::vector<std::string> command = {"doctor", "--json", "--plan",
                                            SourcePath("config/examples/column-3.yaml")};
  const Finished healthy = RunTiltd(command);
  EXPECT_EQ(healthy.status, 0) << healthy.out;
  for (const char* check : {"maze", "resolution", "contrast", "glare", "wall-height"}) {
    EXPECT_THAT(FindingOf(healthy, check), StartsWith("ok")) << check;
  }
  std::vector<std::string> sick = command;
  for (const std::string flaw :
       {"wall_height_share=0.025", "height_px=300", "min_pixels_per_cell=5.4", "floor_level=65",
        "noise=1", "glare.strength=40", "glare.on_walls_only=true", "glare.x=0.8",
        "glare.radius_cells=8"}) {
    sick.push_back("--set=virtual.optics." + flaw);
  }
  sick.insert(sick.end(), {"-o", folder / "seen.png"});
  const Finished finished = RunTiltd(sick);
  EXPECT_THAT(FindingOf(finished, "resolution"),
              AllOf(StartsWith("warning: 5."), HasSubstr("Zoom")));
  EXPECT_THAT(FindingOf(finished, "contrast"),
              AllOf(StartsWith("warning"), HasSubstr("Add light")));
  EXPECT_THAT(FindingOf(finished, "glare"), AllOf(StartsWith("warning"), HasSubstr("diffuser")));
  EXPECT_THAT(FindingOf(finished, "wall-height"),
              AllOf(HasSubstr("up to 0.6"), HasSubstr("times as far")));
  EXPECT_EQ(ReadImage(folder / "seen.png").channels(), 3);
}

TEST_F(Doctor, PassesARealRigWithoutDrivingACoil) {
  const Finished finished = RunOnBench({"doctor", "--json"});
  EXPECT_EQ(finished.status, 0) << finished.err;
  for (const char* check : {"port", "permissions", "board", "firmware", "guards", "frame-rate"}) {
    EXPECT_THAT(FindingOf(finished, check), StartsWith("ok")) << check;
  }
  EXPECT_THAT(FindingOf(finished, "camera"), HasSubstr("128x96 mono"));
  EXPECT_THAT(FindingOf(finished, "picture"), AllOf(StartsWith("warning"), HasSubstr("lens")));
  EXPECT_EQ(peak_A, 0);
}

TEST_F(Doctor, WithAPortChecksTheMegaAlone) {
  folder.Write("rig.yaml", "nonsense");
  const Finished finished = RunOnBench({"doctor", "--json", "--port", port});
  EXPECT_EQ(finished.status, 0) << finished.err;
  EXPECT_THAT(FindingOf(finished, "firmware"), StartsWith("ok"));
  EXPECT_THAT(FindingOf(finished, "guards"), StartsWith("ok"));
  EXPECT_EQ(FindingOf(finished, "camera"), "absent");
}

TEST_F(Doctor, ReportsATrippedMegaAndASilentCameraTogether) {
  board.SetEmergencyStop(true);
  folder.Write("silence", "");
  const Finished finished = RunOnBench({"doctor", "--json"});
  EXPECT_EQ(finished.status, 4);
  EXPECT_THAT(FindingOf(finished, "guards"), AllOf(StartsWith("failed"), HasSubstr("tiltd clear")));
  EXPECT_THAT(FindingOf(finished, "frame-rate"), AllOf(StartsWith("failed"), HasSubstr("cable")));
}

TEST_F(Doctor, AnAbsentPortAndOneThatIsNoneAreFaults) {
  for (const std::string& path : {folder / "absent", rig_file}) {
    const Finished finished = RunTiltd({"doctor", "--port", path});
    EXPECT_EQ(finished.status, 4);
    EXPECT_THAT(finished.out, AllOf(HasSubstr("failed"), HasSubstr(path)));
  }
}

TEST_F(Doctor, NamesTheLineOfABadRigFile) {
  folder.Write("rig.yaml", "format: 1\ncamera:\n  shuter_ms: 3\n");
  const Finished finished = RunOnBench({"doctor", "--json"});
  EXPECT_EQ(finished.status, 2);
  EXPECT_THAT(FindingOf(finished, "rig-file"), AllOf(HasSubstr(":3:"), HasSubstr("shutter_ms")));
}

TEST_F(Doctor, WarnsOfAPullThatTheCoilsCannotGive) {
  EXPECT_THAT(FindingOf(RunTiltd({"doctor", "--json", "--set", "field.cores=false"}), "field"),
              AllOf(StartsWith("warning"), HasSubstr("139 of 900")));
}

TEST_F(Doctor, FlagsOtherFirmwareASlowCameraAndAWhitePicture) {
  std::vector<Health> healths;
  const ReportFinding report = [&](const Finding& finding) { healths.push_back(finding.health); };
  CheckFirmware({protocol::kVersion + 1, FirmwareImageCrc()}, report);
  CheckFirmware({protocol::kVersion, static_cast<std::uint16_t>(~FirmwareImageCrc())}, report);
  const auto slow_and_white = [](Frame& frame) {
    frame = {cv::Mat(8, 8, CV_8UC3, cv::Scalar::all(255)), frame.time_s + 1.0 / 30,
             frame.index + 1};
    return true;
  };
  CheckFrames(slow_and_white, 60, report);
  EXPECT_THAT(healths, testing::ElementsAre(Health::kRigFault, Health::kWarning, Health::kFailed,
                                            Health::kWarning));
}

TEST(ShippedRigFile, ShowsTheDefaultsOfARealRig) {
  EXPECT_EQ(FormatRigSettings(ReadRigFile(SourcePath("config/rig.yaml"))), FormatRigSettings({}));
}

}  // namespace
}  // namespace tiltd
