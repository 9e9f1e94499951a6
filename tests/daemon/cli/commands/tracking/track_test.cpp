// `tiltd track`, run as a user would.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <opencv2/core.hpp>

#include "drivers/media/media.hpp"
#include "drivers/virtual_rig/optics/renderer.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

class TrackCommandTest : public testing::Test {
 protected:
  // The last red tile has gone `travel` cells to the right.
  static cv::Mat BarPicture(double travel) {
    const Board board = ParsePlan(kBarPlan, "bar").board;
    std::vector<TilePose> poses;
    poses.reserve(board.tiles.size());
    for (const Tile& tile : board.tiles) poses.push_back({1.0 * tile.cell.x, 1.0 * tile.cell.y});
    poses.back().x += travel;
    cv::Mat image;
    Renderer(board, {.width_px = 320, .height_px = 240, .mirror = true, .turn_deg = 90}, 1)
        .Render(poses, travel, image);
    return image;
  }

  [[nodiscard]] std::string SaveImage(const cv::Mat& image) const {
    return folder.Write("frame.png", EncodePng(image));
  }

  [[nodiscard]] Finished Track(const std::string& file,
                               std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {"track", file, "--plan", plan});
    return RunTiltd(options);
  }

  TemporaryFolder folder;
  std::string plan = folder.Write("bar.yaml", kBarPlan);
};

TEST_F(TrackCommandTest, GivesAnImagesTilesAsOneLineOfJson) {
  const Finished run = Track(SaveImage(BarPicture(1.4)), {"--json"});
  ASSERT_EQ(run.status, 0) << run.err;
  ASSERT_EQ(SplitLines(run.out).size(), 1U);
  const auto line = nlohmann::json::parse(run.out);
  EXPECT_EQ(line["frame"], 0);
  EXPECT_EQ(line["view"], "found");
  EXPECT_EQ(line["orientation"], "mirror-turn-90");
  ASSERT_EQ(line["tiles"].size(), 12U);
  EXPECT_EQ(line["tiles"][0]["colour"], "R");
  EXPECT_EQ(line["tiles"][4]["colour"], "B");
  EXPECT_TRUE(line["tiles"][11]["colour"].is_null());
  EXPECT_NEAR(line["tiles"][11]["x"].get<double>(), 2.4, 0.1);
  EXPECT_NEAR(line["tiles"][11]["y"].get<double>(), 13, 0.1);
  EXPECT_NEAR(line["tiles"][11]["angle_deg"].get<double>(), 0, 5);
}

TEST_F(TrackCommandTest, DrawsTheBoardForPeopleAndAnnotatesACopy) {
  const Finished run = Track(SaveImage(BarPicture(3)), {"-o", folder / "seen.png"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, HasSubstr("#R##.#\n#...*#\n"));
  const cv::Mat copy = ReadImage(folder / "seen.png");
  EXPECT_EQ(copy.size(), cv::Size(640, 480));
  cv::Mat red;
  cv::inRange(copy, cv::Scalar(0, 0, 230), cv::Scalar(90, 90, 255), red);
  EXPECT_GT(cv::countNonZero(red), 7 * 100);
}

TEST_F(TrackCommandTest, FollowsAVideoThroughADarkFrameIntoJsonCsvAndACopy) {
  VideoWriter writer(folder / "run.mkv", 50);
  for (const double travel : {0.0, 0.8, 1.6}) writer.Write(BarPicture(travel));
  writer.Write(BarPicture(2) * 0);
  writer.Write(BarPicture(3));
  writer.Close();
  const Finished run = Track(folder / "run.mkv",
                             {"--json", "--csv", folder / "tiles.csv", "-o", folder / "seen.mp4"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.err, HasSubstr("in 1 of 5 frames, no maze is in view"));
  const std::vector<std::string_view> lines = SplitLines(run.out);
  ASSERT_EQ(lines.size(), 5U);
  EXPECT_TRUE(nlohmann::json::parse(lines[3])["tiles"].empty());
  const auto last = nlohmann::json::parse(lines[4]);
  EXPECT_EQ(last["frame"], 4);
  EXPECT_EQ(last["tiles"][11]["colour"], "R");
  EXPECT_EQ(last["tiles"][11]["id"], 12);

  const std::string table = ReadText(folder / "tiles.csv", kMebibyte);
  EXPECT_EQ(SplitLines(table).size(), 1 + 4 * 12 + 1U);
  EXPECT_THAT(table,
              testing::StartsWith("frame,time_s,view,hidden_cells,id,x,y,colour\n0,0,found,0,1,"));
  EXPECT_THAT(table, HasSubstr("\n3,0.06,no-maze,0,,,,\n"));
  EXPECT_EQ(Track(folder / "run.mkv", {"--csv", "-"}).out, table);

  VideoReader copy(folder / "seen.mp4");
  int frames = 0;
  for (Frame frame; copy.Read(frame);) ++frames;
  EXPECT_EQ(frames, 5);
}

TEST_F(TrackCommandTest, AnotherMazeIsABadResult) {
  plan = SourcePath("config/examples/column-3.yaml");
  const Finished run = Track(SaveImage(BarPicture(0)), {"--json"});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(nlohmann::json::parse(run.out)["view"], "wrong-maze");
  EXPECT_THAT(run.err, HasSubstr("not the plan's"));
}

TEST_F(TrackCommandTest, NoViewShowsWhichWallIsNotThere) {
  const std::string image = SaveImage(BarPicture(0));
  plan = folder.Write("other.yaml", Replaced(kBarPlan, "#R...#\n  ####.#", "#R.#.#\n  ####.#"));
  const Finished run = Track(image, {"-o", folder / "seen.png"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("#..!.#\n####.#"));
  cv::Mat pink;
  cv::inRange(ReadImage(folder / "seen.png"), cv::Scalar(170, 0, 230), cv::Scalar(230, 40, 255),
              pink);
  EXPECT_GT(cv::countNonZero(pink), 50);
}

TEST_F(TrackCommandTest, ReadsShinyTilesAmongBubblesByTheEmptyMazeAndSaysWhenOneIsMissing) {
  plan = SourcePath("config/examples/column-3.yaml");
  Renderer renderer(ReadPlanFile(plan).board, {.tile_shine = 0.7, .bubbles_per_cell = 0.015}, 1);
  cv::Mat image;
  renderer.Render({}, 0, image);
  const std::string empty = folder.Write("empty.png", EncodePng(image));
  renderer.Render(std::vector<TilePose>{{6.4, 16.3}, {7, 31, 0, 0, 0.4}}, 1, image);
  const Finished run = Track(SaveImage(image), {"--json", "--empty", empty});
  ASSERT_EQ(run.status, 0) << run.err;
  const auto line = nlohmann::json::parse(run.out);
  ASSERT_EQ(line["tiles"].size(), 2U) << run.out;
  EXPECT_NEAR(line["tiles"][0]["x"].get<double>(), 6.4, 0.15);
  EXPECT_EQ(line["missing"], 1);
  EXPECT_THAT(run.err, HasSubstr("1 tile is missing"));

  const std::string dark = folder.Write("dark.png", EncodePng(image * 0));
  EXPECT_THAT(Track(empty, {"--empty", dark}).err, HasSubstr("dark.png: not used"));
  EXPECT_EQ(Track(dark, {"--empty", empty, "-o", empty}).status, 2);
}

TEST_F(TrackCommandTest, RefusesBadInputAndNeverWritesOverItsOwn) {
  const std::string image = SaveImage(BarPicture(0));
  const std::string before = ReadBytes(image, kMebibyte);
  for (const Finished& run :
       {Track(folder / "absent.png"), Track(plan), Track(folder.Write("empty.mp4", "")),
        Track(image, {"-o", image}), Track(image, {"--csv", plan}),
        Track(image, {"-o", folder / "seen.txt"}),
        Track(image, {"--csv", folder / "absent/tiles.csv"}),
        Track(image, {"--csv", "-", "--json"})}) {
    EXPECT_EQ(run.status, 2) << run.err;
    EXPECT_EQ(run.out, "");
  }
  EXPECT_EQ(ReadBytes(image, kMebibyte), before);
  EXPECT_EQ(ReadText(plan, kMebibyte), kBarPlan);
}

TEST_F(TrackCommandTest, ReadsAPhotographOfTheTiltTableWithItsExampleRigFile) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  plan = OutsideData("photos/board.yaml");
  const Finished run = Track(OutsideData("photos/DSC_0003lr.JPG"),
                             {"--rig", SourcePath("config/examples/tilt-table.yaml")});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, HasSubstr("4 tiles, hidden cells: 2"));
}

}  // namespace
}  // namespace tiltd
