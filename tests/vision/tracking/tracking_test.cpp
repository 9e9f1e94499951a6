// What carries over from frame to frame: names, colours, the light and the maze's place.
#include <gtest/gtest.h>

#include <set>

#include "tests/support/paths.hpp"
#include "tests/vision/support/scenes.hpp"
#include "vision/geometry/frame_view.hpp"

namespace tiltd {
namespace {

std::set<int> IdsOf(const Observation& seen) {
  std::set<int> ids;
  for (const SeenTile& tile : seen.tiles) ids.insert(tile.id);
  return ids;
}

double FastestOf(const Observation& seen) {
  double fastest = 0;
  for (const SeenTile& tile : seen.tiles) fastest = std::max(fastest, tile.moved_cells);
  return fastest;
}

Board ChannelMaze() {
  Random random(11);
  return CarvedMaze(random, 30, 24, 1);
}

// Plays a move frame by frame, and leaves `tiles` at rest.
void PlayMove(Trial& trial, Move move, Tracker& tracker, std::vector<PaintedTile>& tiles) {
  const std::vector<PaintedTile> start = tiles;
  const double speed =
      trial.random.Chance(0.5) ? trial.random.Between(1, 2) : trial.random.Uniform(0.7, 2);
  for (int frame = 1;; ++frame) {
    const std::vector<PaintedTile> before =
        std::exchange(tiles, Slid(trial.board, start, move, speed * frame));
    double travel = 0;
    for (std::size_t index = 0; index < tiles.size(); ++index) {
      travel = std::max(travel, Length(tiles[index].at - before[index].at));
    }
    const Observation& seen =
        tracker.Track(Paint(trial.board, tiles, trial.style, trial.random.Next()));
    ASSERT_TRUE(SeesAll(seen, tiles, 0.25));
    ASSERT_TRUE(HasColoursOf(seen, tiles));
    ASSERT_EQ(seen.shifted_cells, 0);
    ASSERT_NEAR(FastestOf(seen), travel, travel == 0 ? 0.1 : 0.35);
    if (travel == 0) return;
  }
}

TEST(Tracking, KeepsNamesAndColoursThroughFastMovesAndReadsStillAtOnce) {
  for (int seed = 0; seed < SampleSize(4, 100); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    Trial trial = RandomTrial(seed);
    Tracker tracker(trial.board, {});
    std::vector<PaintedTile> tiles = AtRest(trial.board.tiles);
    const std::set<int> ids = IdsOf(tracker.Track(Paint(trial.board, tiles, trial.style)));
    for (const Move move : {Move::kDown, Move::kRight, Move::kUp, Move::kLeft}) {
      PlayMove(trial, move, tracker, tiles);
      if (HasFatalFailure()) return;
    }
    EXPECT_EQ(IdsOf(tracker.Track(Paint(trial.board, tiles, trial.style))), ids);
  }
}

TEST(Tracking, KeepsColoursWhenAWholeMovePassesBetweenFrames) {
  Random random(2);
  const Board board = OpenMaze(random, 30, 24);
  Tracker tracker(board, {});
  std::vector<PaintedTile> tiles = AtRest(board.tiles);
  for (const Move move : {Move::kLeft, Move::kDown, Move::kRight, Move::kUp, Move::kLeft}) {
    const Observation& seen = tracker.Track(Paint(board, tiles, {}));
    EXPECT_TRUE(SeesAll(seen, tiles));
    EXPECT_TRUE(HasColoursOf(seen, tiles));
    tiles = Slid(board, tiles, move, 100);
  }
}

TEST(Tracking, KeepsTheColoursOfAPartThatTurnsAsItSlidesAcrossTheLanes) {
  Board board = MakeBoard(18, 14, Ground::kFree);
  board.Set({16, 1}, Ground::kWall);
  for (int x = 0; x < 7; ++x) board.Set({x, 12}, Ground::kWall);
  for (const Cell arm : {Cell{3, 2}, {2, 3}, {3, 3}, {4, 3}, {3, 4}}) {
    board.tiles.push_back({arm, arm == Cell{3, 3} ? Colour::kBlue : Colour::kRed});
  }
  for (const Point step : {Point{0.3, 0.2}, {0.21, 0.21}, {0.45, 0.1}}) {
    Tracker tracker(board, {});
    for (int frame = 0; frame < 24; ++frame) {
      const Point side{std::cos(frame * 0.04), std::sin(frame * 0.04)};
      std::vector<PaintedTile> tiles;
      for (const Tile& tile : board.tiles) {
        const Point arm = side * (tile.cell.x - 3) + Point{-side.y, side.x} * (tile.cell.y - 3);
        // It starts nearly half a cell from where it is loaded.
        tiles.push_back({Point{3.45, 3} + step * frame + arm, tile.colour, {}, frame * 2.292});
      }
      const Observation& seen = tracker.Track(Paint(board, tiles, {}));
      ASSERT_TRUE(SeesAll(seen, tiles)) << frame;
      ASSERT_TRUE(HasColoursOf(seen, tiles)) << frame;
    }
  }
}

TEST(Tracking, CountsTheTilesThatGoMissingButNotThoseDeliveredOrHidden) {
  const Board board = HopperMaze();
  std::vector<PaintedTile> tiles = AtRest(board.tiles);
  Tracker tracker(board, {});
  const auto missing = [&](const Style& style) {
    return tracker.Track(Paint(board, tiles, style)).missing;
  };
  EXPECT_EQ(missing({}), 0);
  EXPECT_EQ(missing({.blots = {{{1, 11}, {1.7, 1.7}, cv::Scalar(120)}}}), 0);
  EXPECT_EQ(missing({}), 0);
  tiles.back().at = {3, 1};
  EXPECT_EQ(missing({}), 0);
  tiles.pop_back();
  for (int frame = 0; frame < 3; ++frame) EXPECT_EQ(missing({}), 0) << "it was on the outlet";
  tiles.pop_back();
  for (int frame = 0; frame < 20; ++frame) EXPECT_EQ(missing({}), 1);
  EXPECT_EQ(SeeOnce(board, Paint(board, {}, {})).missing, 12);
}

TEST(Tracking, ATileThatSlidesOntoAnEarlierPartIsNotMissing) {
  const Board board = HopperMaze();
  const auto missing_after_it_goes = [&](Point from, bool has_earlier_part) {
    std::vector<PaintedTile> tiles = AtRest(board.tiles);
    if (has_earlier_part) tiles.insert(tiles.begin(), {{3, 1}});
    Tracker tracker(board, {});
    tiles.back().at = from;
    tracker.Track(Paint(board, tiles, {}));
    tiles.pop_back();
    return tracker.Track(Paint(board, tiles, {})).missing;
  };
  EXPECT_EQ(missing_after_it_goes({4, 1}, true), 0);
  EXPECT_EQ(missing_after_it_goes({4, 1}, false), 1);
  EXPECT_EQ(missing_after_it_goes({4, 8}, true), 1);
}

TEST(Tracking, TakesTheEmptyMazeOnceAndOnlyWhileItIsEmpty) {
  const Board board = ChannelMaze();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  Style style;
  style.blots = {{CentreOf(board.tiles[0].cell) + Point{0.3, 0.3}, {0.1, 0.1}, cv::Scalar(30)}};
  Tracker tracker(board, {});
  const auto takes_in_ten_frames = [&](const std::vector<PaintedTile>& shown) {
    int takes = 0;
    const cv::Mat image = Paint(board, shown, style);
    for (int frame = 0; frame < 10; ++frame) {
      EXPECT_TRUE(SeesAll(tracker.Track(image), shown));
      takes += tracker.OfferEmptyMaze(image) ? 1 : 0;
    }
    return takes;
  };
  EXPECT_EQ(takes_in_ten_frames({tiles.back()}), 0);
  EXPECT_EQ(takes_in_ten_frames({}), 1);
  EXPECT_EQ(takes_in_ten_frames(tiles), 0);
  EXPECT_EQ(Name(tracker.SetEmptyMaze(cv::Mat(300, 300, CV_8UC1, 90))), "no-maze");
}

TEST(Tracking, AReloadRestoresTheColoursWithOrWithoutBeingTold) {
  const Board board = HopperMaze();
  const std::vector<PaintedTile> loaded = AtRest(board.tiles);
  for (const bool told : {false, true}) {
    Tracker tracker(board, {});
    tracker.Track(Paint(board, loaded, {}));
    for (int frame = 0; frame < 5; ++frame) tracker.Track(Paint(board, {{{4, 7}}}, {}));
    if (told) tracker.SeedColours(board.tiles);
    const Observation& seen = tracker.Track(Paint(board, loaded, {}));
    EXPECT_TRUE(SeesAll(seen, loaded));
    EXPECT_TRUE(HasColoursOf(seen, loaded));
  }
}

TEST(Tracking, ATileFromNowhereHasNoColour) {
  const Observation seen = SeeOnce(HopperMaze(), Paint(HopperMaze(), {{{1, 1}}, {{4, 7}}}, {}));
  ASSERT_EQ(seen.tiles.size(), 2U);
  EXPECT_EQ(seen.tiles[0].colour, Colour::kRed);
  EXPECT_EQ(seen.tiles[1].colour, std::nullopt);
}

TEST(Tracking, TilesKeepTheirColoursUnderAPassingHand) {
  const Board board = ChannelMaze();
  const std::vector<PaintedTile> loaded = AtRest(board.tiles);
  const std::vector<PaintedTile> tiles = Slid(board, loaded, Move::kDown, 100);
  Tracker tracker(board, {});
  const std::set<int> ids = IdsOf(tracker.Track(Paint(board, loaded, {})));
  tracker.Track(Paint(board, tiles, {}));
  std::size_t fewest = tiles.size();
  for (int step = -6; step < 38; ++step) {
    const Style style{.blots = {{{1.0 * step, tiles[0].at.y}, {4, 5}, cv::Scalar(120)}}};
    const Observation& seen = tracker.Track(Paint(board, tiles, style, step + 9));
    EXPECT_TRUE(SeesJust(seen, tiles)) << step;
    EXPECT_TRUE(HasColoursOf(seen, tiles)) << step;
    fewest = std::min(fewest, seen.tiles.size());
  }
  EXPECT_LT(fewest, tiles.size());
  EXPECT_EQ(IdsOf(tracker.Track(Paint(board, tiles, {}))), ids);
}

TEST(Tracking, FollowsDriftingAndSuddenlyChangingLight) {
  const Board board = ChannelMaze();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  Tracker tracker(board, {});
  Random random(1);
  for (int frame = 0; frame < 40; ++frame) {
    Style style{.light_slope = {0.3 * std::sin(frame / 5.0), 0}, .gain = 0.9 - frame / 45.0};
    if (frame >= 24) {
      style.light_slope = {random.Uniform(-0.3, 0.3), random.Uniform(-0.3, 0.3)};
      style.gain = random.Uniform(0.35, 0.9);
    }
    EXPECT_TRUE(SeesAll(tracker.Track(Paint(board, tiles, style, frame + 1)), tiles)) << frame;
  }
}

TEST(Tracking, NoticesAShiftOfAnySizeInTheFrameThatShowsIt) {
  for (int seed = 0; seed < SampleSize(8, 100); ++seed) {
    Trial trial = RandomTrial(seed);
    const double cell_px = trial.style.pixels_per_cell;
    trial.style.margins_px.fill(5 * cell_px);
    trial.style.lean_deg = 0;
    const std::vector<PaintedTile> tiles = AtRest(trial.board.tiles);
    Tracker tracker(trial.board, {});
    const std::set<int> ids = IdsOf(tracker.Track(Paint(trial.board, tiles, trial.style)));
    for (const Point shift : {Point{0.2, 0}, {0, -0.5}, {1, 0}, {0, 1}, {-2, 0}, {3.3, 2.6}}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << " by " << shift.x << "," << shift.y);
      trial.style.shift_px = trial.style.shift_px + shift * cell_px;
      const Observation& seen = tracker.Track(Paint(trial.board, tiles, trial.style));
      EXPECT_TRUE(SeesAll(seen, tiles));
      EXPECT_NEAR(seen.shifted_cells, Length(shift), 0.1 + 0.1 * Length(shift));
      EXPECT_EQ(IdsOf(seen), ids);
    }
  }
}

TEST(Tracking, LosesTheViewInTheDarkOrToAnotherMazeAndRegainsItAtOnce) {
  const Board board = ChannelMaze();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  Random random(12);
  const cv::Mat other = Paint(CarvedMaze(random, 30, 24, 1), {}, {});
  const cv::Mat good = Paint(board, tiles, {});
  Tracker tracker(board, {});
  const std::set<int> ids = IdsOf(tracker.Track(good));
  for (const auto& [image, view] :
       {std::pair(cv::Mat(good * 0.02), "no-maze"), {other, "wrong-maze"}}) {
    for (int frame = 0; frame < 20; ++frame) {
      const Observation& seen = tracker.Track(image);
      EXPECT_EQ(Name(seen.view), view);
      EXPECT_TRUE(seen.tiles.empty());
    }
    const Observation& seen = tracker.Track(good);
    EXPECT_TRUE(SeesAll(seen, tiles));
    EXPECT_EQ(IdsOf(seen), ids);
  }
}

TEST(Tracking, FindsAMazeThatComesIntoViewLateOrInFramesOfAnotherLayout) {
  const Board board = ChannelMaze();
  const std::vector<PaintedTile> tiles = AtRest(board.tiles);
  const cv::Mat good = Paint(board, tiles, {});
  Tracker tracker(board, {});
  for (int frame = 0; frame < 25; ++frame) tracker.Track(cv::Mat(good.size(), CV_8UC1, 3));
  EXPECT_TRUE(SeesAll(tracker.Track(good), tiles));
  const cv::Mat wider = Paint(board, tiles, {.margins_px = {20, 20, 57, 20}});
  EXPECT_TRUE(SeesAll(tracker.Track(wider.colRange(0, good.cols)), tiles));
  EXPECT_TRUE(SeesAll(tracker.Track(Paint(board, tiles, {.pixels_per_cell = 6})), tiles));
}

}  // namespace
}  // namespace tiltd
