// The tracker on the virtual camera's frames, from the smallest boards to the largest.
#include <gtest/gtest.h>

#include "drivers/virtual_rig/optics/renderer.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/vision/support/scenes.hpp"

namespace tiltd {
namespace {

class Filmed {
 public:
  Filmed(const Board& board, const OpticsSettings& optics, const VisionSettings& vision = {})
      : board_(board),
        renderer_(board, optics, 1),
        tracker_(board, vision),
        tiles_(AtRest(board.tiles)) {}

  // At two cells per frame, with the smear that this gives. Says whether every frame was read.
  testing::AssertionResult Play(Move move, int frames) {
    const std::vector<PaintedTile> start = tiles_;
    for (int step = 0; step <= frames + 1; ++step) {
      const std::vector<PaintedTile> next =
          Slid(board_, start, move, step > frames ? 1e6 : 1.93 * step);
      const Observation& seen = See(next, step <= frames);
      testing::AssertionResult result = SeesJust(seen, tiles_, 0.3);
      if (result) result = HasColoursOf(seen, tiles_);
      if (!result) return result << " in frame " << frame_;
      most_hidden_ = std::max(most_hidden_, seen.hidden.size());
    }
    return testing::AssertionSuccess();
  }

  [[nodiscard]] std::size_t most_hidden() const { return most_hidden_; }

 private:
  const Observation& See(const std::vector<PaintedTile>& next, bool smeared) {
    std::vector<TilePose> poses;
    poses.reserve(next.size());
    for (std::size_t index = 0; index < next.size(); ++index) {
      // A tile that has just arrived is at rest.
      const Point step = next[index].at - tiles_[index].at;
      const Point speed = step * (smeared && Length(step) > 1.9 ? 60 : 0);
      poses.push_back({next[index].at.x, next[index].at.y, speed.x, speed.y});
    }
    tiles_ = next;
    renderer_.Render(poses, frame_++ / 60.0, image_);
    return tracker_.Track(image_);
  }

  Board board_;
  Renderer renderer_;
  Tracker tracker_;
  std::vector<PaintedTile> tiles_;
  cv::Mat image_;
  int frame_ = 0;
  std::size_t most_hidden_ = 0;
};

constexpr std::string_view kCorridor =
    "#################\n#R######..#######\n#...............#\n#################\n";

Board ColumnMaze() { return ReadPlanFile(SourcePath("config/examples/column-3.yaml")).board; }

void PlayCycle(Filmed& filmed, int frames_per_move) {
  for (const Move move : {Move::kDown, Move::kRight, Move::kUp, Move::kLeft}) {
    ASSERT_TRUE(filmed.Play(move, frames_per_move)) << Word(move);
  }
}

TEST(VirtualCamera, TheAuthorsMazesAreFollowedTurnedAndMirrored) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  int turn = 0;
  for (const std::string name :
       {"convex-5", "convex-6", "convex-14", "monotone-38", "sequential-7"}) {
    SCOPED_TRACE(name);
    ++turn;
    Filmed filmed(ReadPlanFile(OutsideData("mazes/" + name + ".yaml")).board,
                  {.mirror = turn % 2 == 0, .turn_deg = 91.0 * turn});
    PlayCycle(filmed, 12);
    EXPECT_EQ(filmed.most_hidden(), 0U);
  }
}

TEST(VirtualCamera, ALargeBoardOfNarrowChannelsIsFollowed) {
  Random random(1);
  Filmed filmed(CarvedMaze(random, SampleSize(260, 600), 180, 1), {});
  PlayCycle(filmed, 3);
  EXPECT_EQ(filmed.most_hidden(), 0U);
}

TEST(VirtualCamera, PlansOfAFewCellsAreFollowed) {
  for (const std::string_view drawing :
       {"#####\n#R..#\n#####\n", "R...O\n", "R.B\n...\n...\n", "###\n#R#\n#.#\n#.#\n#O#\n###\n",
        "######\n#R..B#\n#.##.#\n#....#\n######\n",
        "######\n#RB..#\n#BR..#\n#....#\n#...O#\n######\n"}) {
    SCOPED_TRACE(drawing);
    Filmed filmed(MazeFrom(drawing), {}, {.orientation = Orientation{}});
    PlayCycle(filmed, 3);
    EXPECT_EQ(filmed.most_hidden(), 0U);
  }
}

TEST(VirtualCamera, StreaksAcrossTheChannelsOfAnEmptyMazeAreNoTiles) {
  const Board board = HopperMaze();
  for (int seed = 0; seed < SampleSize(8, 200); ++seed) {
    cv::Mat image;
    Renderer(board, {.width_px = 160, .height_px = 240, .streaks_per_cell = 0.06}, seed)
        .Render({}, 0, image);
    const Observation seen = SeeOnce(board, image);
    EXPECT_TRUE(SeesJust(seen, {})) << seed;
  }
}

TEST(VirtualCamera, EveryFlawAtOnceIsReadThroughAtFivePixelsPerCell) {
  Filmed filmed(ColumnMaze(), {.width_px = 64,
                               .height_px = 64,
                               .min_pixels_per_cell = 5,
                               .mirror = true,
                               .turn_deg = 97,
                               .perspective = 0.15,
                               .uneven_light = 0.5,
                               .drift = 0.4,
                               .drift_period_s = 1,
                               .noise = 5,
                               .blur_px = 0.8,
                               .exposure_ms = 12,
                               .dust_specks = 100,
                               .glare = {.strength = 40},
                               .shift = {.at_s = 0.5, .x_cells = 0.7, .y_cells = -0.3}});
  PlayCycle(filmed, 20);
}

TEST(VirtualCamera, AnEmptyMazeIsNotTakenForItsMirrorImageWithATileInIt) {
  const Board board = MazeFrom(kCorridor);
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Renderer renderer(board, {.width_px = 96, .height_px = 72}, seed);
    Tracker tracker(board, {});
    cv::Mat image;
    renderer.Render({}, 0, image);
    tracker.SetEmptyMaze(image);
    renderer.Render(std::vector<TilePose>{{1, 1}}, 0.1, image);
    const Observation& seen = tracker.Track(image);
    EXPECT_TRUE(seen.HasView()) << seed;
    EXPECT_EQ(seen.orientation, Orientation{}) << seed;
  }
}

TEST(VirtualCamera, ATileInADeadEndDoesNotBendTheMapOfANarrowMaze) {
  const Board board = MazeFrom(kCorridor);
  for (int seed = 1; seed <= SampleSize(12, 200); ++seed) {
    Renderer renderer(board, {.width_px = 96, .height_px = 72}, seed);
    Tracker tracker(board, {.orientation = Orientation{}});
    cv::Mat image;
    for (int frame = 0; frame < 50; ++frame) {
      const double travel = std::max(frame - 2, 0) * 0.37;
      const Point at{std::clamp(travel, 1.0, 15.0), std::min(1 + travel, 2.0)};
      renderer.Render(std::vector<TilePose>{{at.x, at.y}}, frame / 60.0, image);
      ASSERT_TRUE(SeesAll(tracker.Track(image), {{at}})) << "seed " << seed << ", frame " << frame;
    }
  }
}

TEST(VirtualCamera, TilesBesideAWallThatShoneInTheEmptyMazeAreRead) {
  const Board board = ColumnMaze();
  Renderer renderer(
      board,
      {.tile_level = 35,
       .glare = {.strength = 60, .x = 0.9, .y = 0.3, .radius_cells = 5, .on_walls_only = true}},
      1);
  Tracker tracker(board, {});
  cv::Mat image;
  renderer.Render({}, 0, image);
  tracker.SetEmptyMaze(image);
  for (int row = 8; row < 28; ++row) {
    const double y = row;
    renderer.Render(std::vector<TilePose>{{31, y}, {4, 31}, {4, 46}}, y / 60, image);
    EXPECT_TRUE(SeesAll(tracker.Track(image), {{{31, y}}, {{4, 31}}, {{4, 46}}})) << row;
  }
}

TEST(VirtualCamera, TilesInASmallSpotOfGlareAreSeldomMisreadWithoutAWord) {
  const Board board = HopperMaze();
  const std::vector<PaintedTile> loaded = AtRest(board.tiles);
  std::vector<TilePose> poses;
  poses.reserve(loaded.size());
  for (const PaintedTile& tile : loaded) poses.push_back({tile.at.x, tile.at.y});
  const int pictures = SampleSize(100, 1000);
  int silently_wrong = 0;
  for (int seed = 1; seed <= pictures; ++seed) {
    Random random(seed);
    const GlareSettings glare{random.Uniform(100, 400), random.Uniform(0, 0.5), random.Uniform(),
                              random.Uniform(0.6, 1.5)};
    Tracker tracker(board, {});
    cv::Mat image;
    Renderer(board, {.width_px = 80, .height_px = 150}, seed).Render(poses, 0, image);
    tracker.Track(image);
    Renderer(board, {.width_px = 80, .height_px = 150, .glare = glare}, seed)
        .Render(poses, 0, image);
    const Observation& seen = tracker.Track(image);
    silently_wrong += seen.HasView() && seen.hidden.empty() && !SeesJust(seen, loaded, 0.3) ? 1 : 0;
  }
  std::printf("%d of %d wrong with no cell hidden\n", silently_wrong, pictures);
  EXPECT_LE(silently_wrong, 0.02 * pictures);
}

}  // namespace
}  // namespace tiltd
