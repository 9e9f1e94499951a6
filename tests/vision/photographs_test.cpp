// The paper's authors' photographs of their tilt table, against model-labelled sliders.
#include <gtest/gtest.h>

#include <map>
#include <opencv2/imgproc.hpp>

#include "drivers/media/media.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

VisionSettings TiltTableSettings() {
  VisionSettings settings;
  FieldList fields;
  fields.AddSection("vision", settings);
  const std::string text = ReadText(SourcePath("config/examples/tilt-table.yaml"), kMebibyte);
  for (const YamlEntry& entry : ReadYamlEntries(text, "tilt-table.yaml")) {
    if (entry.key != "format") fields.Set(entry);
  }
  return settings;
}

std::map<std::string, std::vector<PaintedTile>> SliderLabels() {
  std::map<std::string, std::vector<PaintedTile>> labels;
  const std::string text = ReadText(OutsideData("photos/labels.csv"), kMebibyte);
  for (const std::string_view line : SplitLines(text)) {
    const std::vector<std::string_view> cells = SplitAt(line, ",");
    if (cells[0] == "photo") continue;
    labels[std::string(cells[0])].push_back(
        {{ParseNumber(cells[1]).value_or(-1), ParseNumber(cells[2]).value_or(-1)},
         cells[3] == "R" ? Colour::kRed : Colour::kBlue});
  }
  return labels;
}

// As another photograph might have come out.
cv::Mat Retaken(const cv::Mat& photo, Random& random) {
  const double scale = random.Uniform(0.4, 1.1);
  cv::Mat move =
      cv::getRotationMatrix2D(cv::Point2f(photo.size()) / 2, random.Uniform(-8, 8), scale);
  move.at<double>(0, 2) += random.Uniform(30, 70);
  move.at<double>(1, 2) += random.Uniform(70, 110);
  cv::Mat retaken;
  cv::warpAffine(photo, retaken, move, photo.size() + cv::Size(100, 180), cv::INTER_LINEAR,
                 cv::BORDER_REPLICATE);
  const double gain = random.Uniform(0.6, 1.25);
  cv::multiply(retaken, cv::Scalar(random.Uniform(0.9, 1.1), 1, random.Uniform(0.9, 1.1)) * gain,
               retaken);
  if (random.Chance(0.5)) cv::transpose(retaken, retaken);
  if (random.Chance(0.5)) cv::flip(retaken, retaken, 0);
  return retaken;
}

TEST(Photographs, ShowEverySliderInItsCellWithItsColourAndNothingElse) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  const Board board = ReadPlanFile(OutsideData("photos/board.yaml")).board;
  const auto labels = SliderLabels();
  ASSERT_EQ(labels.size(), 4U);
  Random random(1);
  for (const auto& [name, sliders] : labels) {
    const cv::Mat photo = ReadImage(OutsideData("photos") / name);
    for (int take = 0; take < SampleSize(4, 50); ++take) {
      SCOPED_TRACE(testing::Message() << name << ", take " << take);
      const Observation seen =
          SeeOnce(board, take == 0 ? photo : Retaken(photo, random), TiltTableSettings());
      EXPECT_EQ(seen.tiles.size(), sliders.size());
      EXPECT_TRUE(SeesJust(seen, sliders));
      EXPECT_TRUE(HasColoursOf(seen, sliders));
      EXPECT_LE(seen.hidden.size(), 2U) << "only the white bar hides cells";
    }
  }
}

Board Pegboard(std::string_view name) {
  return ReadPlanFile(OutsideData("pegboard") / (std::string(name) + ".yaml")).board;
}

TEST(Pegboard, ShowsAllItsSlidersEvenIfThePlanLoadsAThirdOfThem) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  for (const std::string file : {"hoppers-a.jpg", "hoppers-b.jpg", "hoppers-b-no-glare.png"}) {
    Board board = Pegboard(file.substr(0, 9));
    const std::vector<PaintedTile> sliders = AtRest(board.tiles);
    const cv::Mat photo = ReadImage(OutsideData("pegboard") / file);
    for (const std::size_t loaded : {24, 8}) {
      board.tiles.resize(loaded);
      const Observation seen = SeeOnce(board, photo, {.tile_shape = TileOutline::kRound});
      EXPECT_EQ(seen.tiles.size(), 24U) << file << ", " << loaded;
      EXPECT_TRUE(SeesJust(seen, sliders, 0.35)) << file << ", " << loaded;
    }
    EXPECT_EQ(Name(SeeOnce(board, photo, {.orientation = Orientation{0, true}}).view), "misplaced")
        << file;
  }
}

TEST(Pegboard, BothRingsAreFollowedThroughTheFilmOrSaidToBeOutOfSight) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  Tracker tracker(Pegboard("tree"), {.tile_shape = TileOutline::kRound});
  VideoReader film(OutsideData("pegboard/tree.mp4"));
  int frames = 0;
  int followed = 0;
  Observation seen;
  for (Frame frame; film.Read(frame); ++frames) {
    seen = tracker.Track(frame.image);
    if (seen.tiles.size() == 2 && seen.tiles[0].id + seen.tiles[1].id == 3) {
      ++followed;
    } else {
      EXPECT_TRUE(!seen.HasView() || seen.missing > 0 || !seen.hidden.empty()) << frames;
    }
  }
  std::printf("both rings in %d of %d frames\n", followed, frames);
  EXPECT_GE(followed, 0.95 * frames);
  const std::vector<PaintedTile> ends = {{{1, 9}, Colour::kRed}, {{21, 9}, Colour::kBlue}};
  EXPECT_TRUE(SeesAll(seen, ends));
  EXPECT_TRUE(HasColoursOf(seen, ends));
}

}  // namespace
}  // namespace tiltd
