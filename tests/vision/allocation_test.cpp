// Nothing on the way from tiles to a frame and back to tiles touches the heap once it is warm.
#include <gtest/gtest.h>

#include <opencv2/core/mat.hpp>

#include "drivers/virtual_rig/optics/renderer.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/paths.hpp"
#include "vision/tracker.hpp"

namespace tiltd {
namespace {

TEST(VirtualCamera, NothingIsAllocatedOnceWarmEvenUnderAHandOrAsTheMazeCreeps) {
  if (!AllocationsOnThisThread()) GTEST_SKIP() << "a sanitizer owns the heap";
  const Board board = ReadPlanFile(SourcePath("config/examples/column-3.yaml")).board;
  Renderer renderer(board,
                    {.drift = 0.3,
                     .drift_period_s = 1,
                     .shift = {.at_s = 0.3, .x_cells = 0.15},
                     .hand = {.from_s = 0.5, .until_s = 0.7, .radius_cells = 6}},
                    1);
  Tracker tracker(board, {});
  std::vector<TilePose> poses;
  poses.reserve(board.tiles.size());
  for (const Tile& tile : board.tiles) poses.push_back({1.0 * tile.cell.x, 1.0 * tile.cell.y});
  cv::Mat image;
  renderer.Render({}, 0, image);
  tracker.SetEmptyMaze(image);
  renderer.Render(poses, 0, image);
  tracker.Track(image);

  const std::optional<std::int64_t> before = AllocationsOnThisThread();
  std::size_t most_hidden = 0;
  double crept_cells = 0;
  for (int frame = 1; frame <= 60; ++frame) {
    for (TilePose& pose : poses) {
      pose.y += 0.13;
      pose.angle_rad += 0.02;
    }
    renderer.Render(poses, frame / 60.0, image);
    const Observation& seen = tracker.Track(image);
    most_hidden = std::max(most_hidden, seen.hidden.size());
    crept_cells += seen.shifted_cells;
  }
  EXPECT_EQ(AllocationsOnThisThread(), before);
  EXPECT_GT(most_hidden, 20U);
  EXPECT_NEAR(crept_cells, 0.15, 0.05);
}

}  // namespace
}  // namespace tiltd
