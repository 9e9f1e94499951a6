// Reading tiles from one frame, in good conditions and in bad.
#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

Board Yard() {
  return MazeFrom(
      "########################\n#RB....#...............#\n#BR....#.......####....#\n"
      "#RB....#..........#....#\n#......#....R.....#..B.#\n#..#####..........#....#\n"
      "#.................#....#\n#......................#\n#...####.####..........#\n"
      "#...#..#.#..#.....R....#\n#...#..#.#..#..........#\n#...#.B#.#..#..........#\n"
      "#...#....#.....######..#\n#.R.######.............#\n#......................#\n"
      "########################\n");
}

Point RandomPlace(Trial& trial) {
  return {trial.random.Uniform(0, trial.board.width), trial.random.Uniform(0, trial.board.height)};
}

TEST(Detection, FindsEveryTileAtRest) {
  for (int seed = 1000; seed < 1000 + SampleSize(32, 1000); ++seed) {
    const Trial trial = RandomTrial(seed);
    const std::vector<PaintedTile> tiles = AtRest(trial.board.tiles);
    const Observation seen = SeeOnce(trial.board, Paint(trial.board, tiles, trial.style));
    EXPECT_TRUE(SeesAll(seen, tiles)) << "seed " << seed;
    EXPECT_TRUE(HasColoursOf(seen, tiles)) << "seed " << seed;
  }
}

TEST(Detection, PlacesTouchingTilesThatAreStuckBetweenCells) {
  for (int seed = 0; seed < SampleSize(48, 1000); ++seed) {
    Trial trial = RandomTrial(seed);
    const std::vector<PaintedTile> tiles = StuckBetweenCells(trial.board, trial.random);
    EXPECT_TRUE(SeesAll(SeeOnce(trial.board, Paint(trial.board, tiles, trial.style)), tiles, 0.25))
        << "seed " << seed;
  }
}

TEST(Detection, PlacesABlockThatIsOffTheGridBothWays) {
  Board board = Yard();
  Tracker tracker(board, {});
  for (int x = 0; x < 10; ++x) {
    for (int y = 0; y < 10; y += 3) {
      std::vector<PaintedTile> tiles;
      for (const Point step : {Point{0, 0}, {1, 0}, {1, 1}, {2, 1}, {1, 2}, {5, 0}}) {
        tiles.push_back({Point{9 + x / 10.0, 3 + y / 10.0} + step});
      }
      EXPECT_TRUE(SeesAll(tracker.Track(Paint(board, tiles, {.pixels_per_cell = 7})), tiles, 0.1));
    }
  }
}

TEST(Detection, RowsThatLeaveEveryCellHalfDarkAreStillTiles) {
  const Board board = Yard();
  std::vector<PaintedTile> tiles;
  for (const double y : {1.5, 3.5, 5.5}) {
    for (const double x : {9, 10, 11, 12}) tiles.push_back({{x, y}});
  }

  EXPECT_TRUE(SeesAll(SeeOnce(board, Paint(board, tiles, {.pixels_per_cell = 6})), tiles));
}

TEST(Detection, ReportsWhatItSeesAndNotWhatThePlanHolds) {
  for (int seed = 0; seed < SampleSize(16, 300); ++seed) {
    Trial trial = RandomTrial(seed);
    const std::vector<PaintedTile> tiles = StuckBetweenCells(trial.board, trial.random);
    Board plan = trial.board;
    plan.tiles.resize(seed % 8 < 4 ? 0 : std::max<int>(plan.tiles.size(), 3) - 3);
    EXPECT_TRUE(SeesAll(SeeOnce(plan, Paint(plan, tiles, trial.style)), tiles, 0.25))
        << "seed " << seed;
    EXPECT_TRUE(SeesAll(SeeOnce(trial.board, Paint(plan, {}, trial.style)), {})) << "seed " << seed;
  }
}

TEST(Detection, TilesBetweenCellsDoNotPassForSmallOnes) {
  Trial trial = RandomTrial(282);
  const std::vector<PaintedTile> tiles = StuckBetweenCells(trial.board, trial.random);
  trial.board.tiles.clear();
  EXPECT_TRUE(SeesAll(SeeOnce(trial.board, Paint(trial.board, tiles, trial.style)), tiles, 0.25));
}

TEST(Detection, FindsTilesThatLookMuchSmallerThanACell) {
  for (int seed = 0; seed < SampleSize(16, 200); ++seed) {
    Trial trial = RandomTrial(seed);
    trial.style.tile_size = 0.7;
    trial.style.pixels_per_cell = std::max(trial.style.pixels_per_cell, 8.0);
    trial.style.blur_px = 0.7;
    const std::vector<PaintedTile> tiles = AtRest(trial.board.tiles);
    EXPECT_TRUE(SeesAll(SeeOnce(trial.board, Paint(trial.board, tiles, trial.style)), tiles))
        << "seed " << seed;
  }
}

TEST(Detection, FindsSmearedTilesAtTheMiddleOfTheirSmear) {
  const Board board = Yard();
  Tracker tracker(board, {});
  for (int tenths = 0; tenths <= 20; ++tenths) {
    const double smear = tenths / 10.0;
    const std::vector<PaintedTile> tiles = {{.at = {12 + smear / 3, 6}, .smear = {smear, 0}},
                                            {.at = {8, 10 + smear / 5}, .smear = {0, smear}}};
    EXPECT_TRUE(SeesAll(tracker.Track(Paint(board, tiles, {.pixels_per_cell = 6})), tiles))
        << smear;
  }
}

TEST(Detection, IgnoresDust) {
  for (int seed = 0; seed < SampleSize(16, 300); ++seed) {
    Trial trial = RandomTrial(seed);
    for (int speck = 0; speck < std::ssize(trial.board.ground) / 12; ++speck) {
      const double radius = trial.random.Uniform(0.05, 0.18);
      trial.style.blots.push_back({RandomPlace(trial), {radius, radius}, cv::Scalar(20)});
    }
    const std::vector<PaintedTile> tiles = AtRest(trial.board.tiles);
    const Observation seen = SeeOnce(trial.board, Paint(trial.board, tiles, trial.style));
    EXPECT_TRUE(SeesJust(seen, tiles, 0.25)) << "seed " << seed;
    EXPECT_EQ(seen.tiles.size(), tiles.size()) << "seed " << seed;
    // Specks that lie together are neither floor nor tile.
    const auto specks_near = [&](Cell cell, double cells) {
      return std::ranges::count_if(trial.style.blots, [&](const Blot& speck) {
        return Length(speck.centre - Point{1.0 * cell.x, 1.0 * cell.y}) < cells;
      });
    };
    bool has_clump = false;
    for (const Cell cell : seen.hidden) {
      EXPECT_GE(specks_near(cell, 0.7), 1) << "seed " << seed;
      has_clump |= specks_near(cell, 1.5) >= 3;
    }
    EXPECT_EQ(has_clump, !seen.hidden.empty()) << "seed " << seed;
  }
}

TEST(Detection, ReadsThroughMildGlareAndHidesWhatStrongGlareWashesOut) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  for (const Point spot : {Point{2, 2}, {12, 4}, {6, 11}, {19, 8}}) {
    SCOPED_TRACE(testing::Message() << spot.x << "," << spot.y);
    Style style{.pixels_per_cell = 8, .floor = cv::Scalar(180)};
    style.glares = {{spot, {3, 3}, cv::Scalar(55)}};
    EXPECT_TRUE(SeesAll(SeeOnce(board, Paint(board, tiles, style)), tiles));
    style.glares[0].paint = 300;
    const Observation seen = SeeOnce(board, Paint(board, tiles, style));
    EXPECT_TRUE(SeesJust(seen, tiles, 0.25));
    EXPECT_TRUE(seen.IsHidden({cvRound(spot.x), cvRound(spot.y)}));
    EXPECT_GE(seen.tiles.size(), 4U);
  }
}

TEST(Detection, ATileAtThePeakOfGlareIsSeenOrHidden) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  for (const Point spot : {Point{12, 4}, {6, 11}, {2, 13}}) {
    for (int strength = 60; strength <= 200; strength += 35) {
      const Style style{.pixels_per_cell = 7,
                        .red = cv::Scalar(65),
                        .blue = cv::Scalar(65),
                        .tile_size = 0.8,
                        .glares = {{spot, {1.8, 1.8}, cv::Scalar(strength)}}};
      EXPECT_TRUE(SeesJust(SeeOnce(board, Paint(board, tiles, style)), tiles, 0.25))
          << strength << " at " << spot.x << "," << spot.y;
    }
  }
}

TEST(Detection, AFingertipIsHiddenAndNotReadAsTiles) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  const std::array<Blot, 3> fingertips = {{{{11.5, 2}, {1.6, 1.7}, cv::Scalar(95)},
                                           {{13, 6}, {1.6, 1.2}, cv::Scalar(150)},
                                           {{21, 12.5}, {1.5, 1.3}, cv::Scalar(145)}}};
  for (const Blot& tip : fingertips) {
    const Style style{.pixels_per_cell = 6, .blots = {tip}};
    const Observation seen = SeeOnce(board, Paint(board, tiles, style));
    EXPECT_TRUE(SeesJust(seen, tiles)) << tip.centre.x;
    EXPECT_TRUE(seen.IsHidden({cvRound(tip.centre.x), cvRound(tip.centre.y)})) << tip.centre.x;
  }
}

TEST(Detection, AHandOfAnyGreyHidesItsCellsAndNoOthersFarFromIt) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  for (const double level : {5, 40, 70, 110, 150, 250}) {
    for (const Point centre : {Point{6.3, 10.2}, {17.6, 4.4}, {17.2, 8.9}}) {
      SCOPED_TRACE(testing::Message() << level << " at " << centre.x << "," << centre.y);
      const Style style{.pixels_per_cell = 8, .blots = {{centre, {3.2, 3.2}, cv::Scalar(level)}}};
      const Observation seen = SeeOnce(board, Paint(board, tiles, style));
      EXPECT_TRUE(SeesJust(seen, tiles));
      for (int index = 0; index < std::ssize(board.ground); ++index) {
        const Cell cell{index % board.width, index / board.width};
        const double distance = Length(Point{1.0 * cell.x, 1.0 * cell.y} - centre);
        if (board.IsWall(cell) || (distance > 3 && distance < 6.5)) continue;
        EXPECT_EQ(seen.IsHidden(cell), distance <= 3) << cell.x << "," << cell.y;
      }
    }
  }
}

TEST(Detection, ASpotThatIsNeitherFloorNorTileIsHidden) {
  const Board board = Yard();
  for (const Point at : {Point{14, 6}, {14.5, 6.5}}) {
    const Style style{.blots = {{at, {0.6, 0.6}, cv::Scalar(150)}}};
    const Observation seen = SeeOnce(board, Paint(board, AtRest(board.tiles), style));
    EXPECT_EQ(seen.tiles.size(), board.tiles.size());
    EXPECT_FALSE(seen.hidden.empty()) << at.x;
  }
}

TEST(Detection, ABubbleThatWasNotInTheEmptyMazeIsNoTile) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  for (const double radius : {0.55, 0.65, 0.75, 0.9}) {
    Tracker tracker(board, {});
    tracker.SetEmptyMaze(Paint(board, {}, {}));
    const Observation& seen =
        tracker.Track(Paint(board, tiles, {.bubbles = {{{15.2, 6.4}, {radius, 0}}}}));
    EXPECT_TRUE(SeesJust(seen, tiles)) << radius;
    EXPECT_EQ(seen.tiles.size(), tiles.size()) << radius;
  }
}

TEST(Detection, CellsOutsideTheFrameAreHidden) {
  const Board board = Yard();
  const cv::Mat image = Paint(board, AtRest(board.tiles), {});
  const Observation seen = SeeOnce(board, image.colRange(0, 20 + 215));
  EXPECT_TRUE(SeesJust(seen, AtRest(board.tiles)));
  EXPECT_TRUE(seen.IsHidden({22, 7}));
  EXPECT_FALSE(seen.IsHidden({20, 7}));
}

TEST(Detection, FindsRoundTiles) {
  for (int seed = 0; seed < SampleSize(16, 300); ++seed) {
    Trial trial = RandomTrial(seed);
    trial.style.round = true;
    trial.style.tile_size = std::max(trial.style.tile_size, 0.9);
    const std::vector<PaintedTile> tiles = StuckBetweenCells(trial.board, trial.random);
    const cv::Mat image = Paint(trial.board, tiles, trial.style);
    EXPECT_TRUE(
        SeesAll(SeeOnce(trial.board, image, {.tile_shape = TileOutline::kRound}), tiles, 0.25))
        << "seed " << seed;
  }
}

Style InColour(Style style) {
  style.in_colour = true;
  style.floor = {190, 200, 200};
  style.wall = style.surround = {45, 40, 40};
  style.red = {40, 35, 200};
  style.blue = {200, 90, 30};
  return style;
}

const VisionSettings kRedAndBlue{.red_colour = Rgb{200, 35, 40}, .blue_colour = Rgb{30, 90, 200}};

TEST(ColourCamera, SeesColoursThatThePlanDoesNotGive) {
  for (int seed = 0; seed < SampleSize(12, 200); ++seed) {
    Trial trial = RandomTrial(seed);
    const std::vector<PaintedTile> tiles = StuckBetweenCells(trial.board, trial.random);
    Style style = InColour(trial.style);
    VisionSettings settings = kRedAndBlue;
    if (seed % 3 == 0) {
      style.wall = {60, 170, 50};
      settings.wall_colour = Rgb{50, 170, 60};
    }
    for (Tile& tile : trial.board.tiles) tile.colour = Colour::kRed;
    const Observation seen = SeeOnce(trial.board, Paint(trial.board, tiles, style), settings);
    EXPECT_TRUE(SeesAll(seen, tiles, 0.25)) << "seed " << seed;
    EXPECT_TRUE(HasColoursOf(seen, tiles)) << "seed " << seed;
  }
}

TEST(ColourCamera, AHandHidesItsCells) {
  const Board board = Yard();
  Style style = InColour({});
  style.blots = {{{18, 9}, {3, 3}, {110, 150, 215}}};
  const Observation seen = SeeOnce(board, Paint(board, AtRest(board.tiles), style), kRedAndBlue);
  EXPECT_TRUE(SeesJust(seen, AtRest(board.tiles)));
  EXPECT_TRUE(seen.IsHidden({18, 9}));
  EXPECT_EQ(seen.tiles.size(), board.tiles.size() - 1);
}

TEST(ColourCamera, ATileOfNeitherColourIsHiddenEvenAcrossFourCells) {
  const Board board = Yard();
  for (const cv::Scalar& paint : {cv::Scalar(60, 170, 50), cv::Scalar::all(75)}) {
    for (const Point at : {Point{18, 9}, {13.5, 6.5}}) {
      Style style = InColour({});
      style.blots = {{at + Point{0, 1}, {0.55, 0.55}, paint}};
      const Observation seen =
          SeeOnce(board, Paint(board, AtRest(board.tiles), style), kRedAndBlue);
      EXPECT_EQ(seen.tiles.size(), board.tiles.size());
      EXPECT_FALSE(seen.hidden.empty()) << paint << " at " << at.x;
    }
  }
}

TEST(ColourCamera, WorksAsAGreyOneWithoutSettingsAndSaysWhenItIsMissing) {
  const Board board = Yard();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  EXPECT_TRUE(SeesAll(SeeOnce(board, Paint(board, tiles, InColour({}))), tiles));
  EXPECT_EQ(Name(SeeOnce(board, Paint(board, tiles, {}), kRedAndBlue).view), "needs-colour");
}

}  // namespace
}  // namespace tiltd
