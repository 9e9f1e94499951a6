// Finding the maze: in any view, not where it is absent, and not by guessing where it is symmetric.
#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kMirroredRooms =
    "###########\n#...#.#...#\n#.#.....#.#\n#.#######.#\n#...###...#\n###########\n";

testing::AssertionResult LiesAsPainted(const Observation& seen, const Board& board,
                                       const Style& style, double tolerance_cells) {
  if (!seen.HasView()) return testing::AssertionFailure() << Name(seen.view);
  const CellMap truth = MapFromCorners(board.width, board.height, PaintedCorners(board, style));
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      const Point cell{1.0 * x, 1.0 * y};
      const double miss =
          Length(seen.map.ToPixel(cell) - truth.ToPixel(cell)) / style.pixels_per_cell;
      if (board.IsWall({x, y}) || miss < tolerance_cells) continue;
      return testing::AssertionFailure() << "cell " << x << "," << y << " is off by " << miss;
    }
  }
  return testing::AssertionSuccess();
}

Observation SeeLoaded(const Board& board, const Style& style, const VisionSettings& settings = {}) {
  return SeeOnce(board, Paint(board, AtRest(board.tiles), style), settings);
}

std::vector<double> CornerList(const Board& board, const Style& style, Point error_px) {
  std::vector<double> numbers;
  for (const Point corner : PaintedCorners(board, style)) {
    numbers.insert(numbers.end(), {corner.x + error_px.x, corner.y + error_px.y});
  }
  return numbers;
}

TEST(Registration, FindsRandomMazesInRandomViews) {
  for (int seed = 0; seed < SampleSize(48, 1000); ++seed) {
    const Trial trial = RandomTrial(seed);
    const Observation seen = SeeLoaded(trial.board, trial.style);
    EXPECT_TRUE(LiesAsPainted(seen, trial.board, trial.style, 0.2)) << "seed " << seed;
    EXPECT_EQ(Name(seen.orientation), Name(trial.style.orientation)) << "seed " << seed;
  }
}

TEST(Registration, FindsAMazeAtAnyAngle) {
  for (int lean_deg = -45; lean_deg <= 45; lean_deg += 9) {
    const Style style{.pixels_per_cell = 9, .lean_deg = 1.0 * lean_deg};
    EXPECT_TRUE(LiesAsPainted(SeeLoaded(HopperMaze(), style), HopperMaze(), style, 0.1))
        << lean_deg;
  }
}

TEST(Registration, FindsAMazeInSteepPerspective) {
  Random random(3);
  for (int turn = 0; turn < 8; ++turn) {
    const Board board = AnyMaze(random, turn);
    const Style style{.corner_slips = {{{0.13, 0.1}, {-0.13, 0.05}, {}, {}}}};
    EXPECT_TRUE(LiesAsPainted(SeeLoaded(board, style), board, style, 0.1)) << turn;
  }
}

TEST(Registration, FindsAMazeThatFillsTheFrameOrIsLostInIt) {
  Random random(4);
  for (int turn = 0; turn < 4; ++turn) {
    const Board board = AnyMaze(random, turn);
    for (const std::array<double, 4> margins :
         {std::array{-0.5, -0.5, 0.0, 0.0}, {500, 30, 100, 380}}) {
      const Style style{.pixels_per_cell = 6, .margins_px = margins, .surround = cv::Scalar(120)};
      EXPECT_TRUE(LiesAsPainted(SeeLoaded(board, style), board, style, 0.1))
          << turn << " " << margins[0];
    }
  }
}

TEST(Registration, IgnoresClutterAroundTheMaze) {
  for (int seed = 0; seed < SampleSize(12, 200); ++seed) {
    Trial trial = RandomTrial(seed);
    trial.style.margins_px = {90, 90, 90, 90};
    cv::Mat image = Paint(trial.board, AtRest(trial.board.tiles), trial.style);
    for (int thing = 0; thing < 8; ++thing) {
      const cv::Size size(trial.random.Between(8, 80), trial.random.Between(8, 80));
      const cv::Point corner(trial.random.Between(0, image.cols - 80),
                             thing % 2 * (image.rows - 80));
      image(cv::Rect(corner, size)).setTo(trial.random.Between(0, 255));
    }
    EXPECT_TRUE(LiesAsPainted(SeeOnce(trial.board, image), trial.board, trial.style, 0.2))
        << "seed " << seed;
  }
}

TEST(Registration, FindsASmallLoadedMazeWithAHandAlreadyInIt) {
  const Board board = HopperMaze();
  for (const double level : {10, 110}) {
    for (const Point centre : {Point{4, 2}, {4.5, 7}, {3.5, 12.5}}) {
      const Style style{.blots = {{centre, {1.7, 1.7}, cv::Scalar(level)}}};
      const Observation seen = SeeLoaded(board, style);
      EXPECT_TRUE(SeesJust(seen, AtRest(board.tiles), 0.3)) << level << " at " << centre.y;
      EXPECT_GE(seen.tiles.size(), 4U) << level << " at " << centre.y;
    }
  }
}

TEST(Registration, FollowsABarrelLens) {
  Random random(5);
  const Board board = OpenMaze(random, 60, 45);
  const Style style{.pixels_per_cell = 8, .barrel = 0.07};
  EXPECT_TRUE(SeesAll(SeeLoaded(board, style), AtRest(board.tiles), 0.1));
}

TEST(Registration, RefusesOtherMazes) {
  for (int seed = 0; seed < SampleSize(24, 400); ++seed) {
    Trial trial = RandomTrial(seed);
    const Board plan = AnyMaze(trial.random, trial.random.Between(seed % 4 == 0 ? 1 : 0, 3));
    const cv::Mat image = Paint(trial.board, AtRest(trial.board.tiles), trial.style);
    EXPECT_EQ(Name(SeeOnce(plan, image).view), "wrong-maze") << "seed " << seed;
  }
}

TEST(Registration, RefusesAMazeThatLacksOneWallCell) {
  Board built = HopperMaze();
  built.Set({3, 11}, Ground::kFree);
  EXPECT_EQ(Name(SeeOnce(HopperMaze(), Paint(built, AtRest(built.tiles), {})).view), "wrong-maze");
}

TEST(Registration, SeesNoMazeInBlankNoisyOrTinyFrames) {
  cv::Mat noise(480, 640, CV_8UC1);
  cv::RNG(1).fill(noise, cv::RNG::NORMAL, 20, 3);
  for (const cv::Mat& image : {cv::Mat(), cv::Mat(1, 1, CV_8UC1, 9), cv::Mat(9, 2000, CV_8UC1, 9),
                               cv::Mat(480, 640, CV_8UC3, cv::Scalar::all(255)), noise}) {
    const Observation seen = SeeOnce(HopperMaze(), image);
    EXPECT_EQ(Name(seen.view), "no-maze") << image.size();
    EXPECT_TRUE(seen.tiles.empty());
  }
}

TEST(SymmetricMaze, IsAmbiguousByItself) {
  Board board = MazeFrom(kMirroredRooms);
  EXPECT_EQ(Name(SeeLoaded(board, {}).view), "ambiguous");
  board.tiles = {{{1, 1}}, {{9, 1}}};
  EXPECT_EQ(Name(SeeLoaded(board, {}).view), "ambiguous");
}

TEST(SymmetricMaze, IsSettledByTilesOrientationOrCorners) {
  const Board empty = MazeFrom(kMirroredRooms);
  Board loaded = empty;
  loaded.tiles = {{{1, 1}}};
  for (int index = 0; index < 8; ++index) {
    const Style style{.orientation = {index % 4 * 90, index >= 4}, .lean_deg = 4};
    SCOPED_TRACE(Name(style.orientation));
    EXPECT_TRUE(LiesAsPainted(SeeLoaded(loaded, style), loaded, style, 0.1));
    EXPECT_TRUE(LiesAsPainted(SeeLoaded(empty, style, {.orientation = style.orientation}), empty,
                              style, 0.1));
    // Corners that were given carelessly, or before the maze was moved, still tell how it lies.
    for (const Point error_px : {Point{2, -3}, Point{17, 12}}) {
      const VisionSettings settings{.corners_px = CornerList(empty, style, error_px)};
      EXPECT_TRUE(LiesAsPainted(SeeLoaded(empty, style, settings), empty, style, 0.1));
    }
  }
}

TEST(SymmetricMaze, ATileInTheMirroredCellIsReportedThereIfTheRigFileSaysHowItLies) {
  Board plan = MazeFrom(kMirroredRooms);
  plan.tiles = {{{1, 1}}};
  const std::vector<PaintedTile> tiles = {{{9, 1}}};
  EXPECT_TRUE(
      SeesAll(SeeOnce(plan, Paint(plan, tiles, {}), {.orientation = Orientation{}}), tiles));
}

TEST(SymmetricMaze, OneWallCellIsEnoughToTellAndAFitAgainstTheRigFileIsNoView) {
  Board board = MazeFrom(kMirroredRooms);
  board.Set({3, 4}, Ground::kWall);
  const Style style{.orientation = {0, true}};
  EXPECT_TRUE(LiesAsPainted(SeeLoaded(board, style), board, style, 0.1));
  for (const VisionSettings& settings : {VisionSettings{.orientation = Orientation{}},
                                         {.corners_px = CornerList(board, {}, {})},
                                         {.corners_px = CornerList(board, style, {50, 0})}}) {
    const Observation seen = SeeLoaded(board, style, settings);
    EXPECT_EQ(Name(seen.view), "misplaced");
    EXPECT_TRUE(seen.near_miss.has_value());
  }
}

TEST(SymmetricMaze, PlainRoomsAndCorridorsAreFound) {
  for (const std::string_view drawing : {"R....\n.....\n.....\n", "#######\n#R....#\n#######\n",
                                         "#####\n#R..#\n#...#\n#####\n", "R......\n"}) {
    const Board board = MazeFrom(drawing);
    const Observation seen =
        SeeLoaded(board, {.pixels_per_cell = 30}, {.orientation = Orientation{}});
    EXPECT_TRUE(SeesAll(seen, AtRest(board.tiles))) << drawing;
  }
}

TEST(SymmetricMaze, CornersAloneServeABoardThatShowsNoWalls) {
  const Board board = MazeFrom("......\n..R...\n......\n......\n");
  const Style style{.surround = Style().floor};
  const Observation seen = SeeLoaded(board, style, {.corners_px = CornerList(board, style, {})});
  EXPECT_TRUE(SeesAll(seen, AtRest(board.tiles)));
}

}  // namespace
}  // namespace tiltd
