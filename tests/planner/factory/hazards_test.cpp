// Each rule for tiles that can turn, on a drawn place that breaks it and on one that keeps it.
#include "planner/factory/sturdy/hazards.hpp"

#include <gtest/gtest.h>

#include <deque>

#include "planner/base/text.hpp"
#include "planner/factory/staged/weak_stops.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

constexpr float kSafe = 0.01F;
constexpr float kUnsafe = 0.1F;

// The parts A and B are drawn where they end, after moving down from a wall on their left.
// A lean above 0 is toward that wall.
Hazards HazardsOfDrawing(std::string_view rows, const std::vector<int>& travels, float lean = 0,
                         bool from_hopper = false) {
  const std::vector<std::string_view> lines = SplitAt(rows, "/");
  BitGrid open;
  open.Clear(static_cast<int>(lines.size()) + 4);
  std::vector<std::vector<Cell>> parts(travels.size() + 1);
  for (int y = 0; y < std::ssize(lines); ++y) {
    for (int x = 0; x < std::ssize(lines[y]); ++x) {
      const Cell cell{x + 2, y + 2};
      if (lines[y][x] != '#') open.Add({cell, cell});
      if (lines[y][x] < 'A') continue;
      parts[lines[y][x] - 'A'].push_back(cell);
      parts.back().push_back(cell);
    }
  }
  std::deque<PartBody> bodies;
  std::vector<PartSlide> slides;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    slides.push_back({&bodies.emplace_back(MakeShape(parts[part])), BoxAround(parts[part]).min,
                      part < travels.size() ? travels[part] : 0, from_hopper});
  }
  return FindHazards(open, {.move = Move::kDown,
                            .move_before = Move::kLeft,
                            .slides = std::span(slides).first(travels.size()),
                            .whole = slides.back(),
                            .lean = lean});
}

TEST(Hazards, AStopMustLieUnderThePartsCentre) {
  EXPECT_LT(HazardsOfDrawing("..../AAA./.#..", {1}).toppling, kSafe);
  EXPECT_GT(HazardsOfDrawing("..../AAA./#...", {1}).toppling, kUnsafe);
}

TEST(Hazards, WallsOnBothSidesHoldUpAPartThatWouldTip) {
  EXPECT_LT(HazardsOfDrawing("AA/AA/AA/#.", {0}).toppling, kSafe);
  EXPECT_GT(HazardsOfDrawing("AA./AA./AA./#..", {0}).toppling, kUnsafe);
}

TEST(Hazards, AWidePartCatchesOnAnOpeningThatItPasses) {
  EXPECT_LT(HazardsOfDrawing("#../#../#../#../#../#../#AA/#AA", {6}, 0.05F).catching, kSafe);
  EXPECT_GT(HazardsOfDrawing("#../#../.../.../.../#../#AA/#AA", {6}, 0.05F).catching, kUnsafe);
}

TEST(Hazards, ATileCrossesALongOpenRoomOnlyAlongTheWallThatItLeansOn) {
  const std::string room = "..../..../..../..../..../..../..../..../..../..../..../..../A...";
  EXPECT_LT(HazardsOfDrawing(room, {12}, 0.08F).Sum(), kSafe);
  EXPECT_GT(HazardsOfDrawing(room, {12}, -0.08F).straying, kUnsafe);
  EXPECT_LT(HazardsOfDrawing(room, {2}, -0.08F).Sum(), kSafe);
}

TEST(Hazards, AJoinNeedsWallsThatKeepItsPartsInLine) {
  EXPECT_LT(HazardsOfDrawing("././././././B/A", {0, 6}, -0.08F).misjoining, kSafe);
  EXPECT_GT(HazardsOfDrawing("../../../../../../B./A#", {0, 6}, -0.08F).misjoining, kUnsafe);
}

TEST(Hazards, AHopperFeedsTwoTilesWhereThePullLeansIntoItsGate) {
  EXPECT_LT(HazardsOfDrawing("./././A", {3}, -0.3F, true).misfeeding, kSafe);
  EXPECT_GT(HazardsOfDrawing("./././A", {3}, 0.3F, true).misfeeding, kUnsafe);
}

TEST(IsCarried, DependsOnTheSideThatThePartLeavesBy) {
  // It lands on its upright. Leaving by the left, that sweeps away the wall under its arm.
  const std::vector<Cell> hook = ShapeFromRows("###/..#").cells;
  EXPECT_TRUE(IsCarried(hook, Move::kDown, Move::kRight));
  EXPECT_FALSE(IsCarried(hook, Move::kDown, Move::kLeft));
  EXPECT_TRUE(IsCarried(ShapeFromRows("###/.#.").cells, Move::kDown, Move::kLeft));
}

TEST(BitGrid, FindsThinWallsAndIslandsAsTheCutterFilesDo) {
  constexpr int kMargin = 4;
  int islands_seen = 0;
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Board board = MakeBoard(100, 40, Ground::kWall);
    BitGrid grid;
    grid.Clear(board.height);
    // One winding channel, which straddles the two halves of a row's word.
    Cell at{64, 20};
    for (int leg = 0; leg < 14; ++leg) {
      const Cell to = leg % 2 == 0 ? Cell{random.Between(50, 80), at.y}
                                   : Cell{at.x, random.Between(kMargin, 39 - kMargin)};
      grid.Add(BoxBetween(at, to));
      ForEachCell(BoxBetween(at, to), [&](Cell cell) { board.Set(cell, Ground::kFree); });
      at = to;
    }
    const int wall_cells = 1 + seed % 3;
    grid.FillGaps(wall_cells);
    OpenThinWalls(board, wall_cells);
    ASSERT_EQ(FindThinWalls(board, {1, 0}, wall_cells).cells, 0U);
    ForEachCell({{}, {99, 39}}, [&](Cell cell) { ASSERT_NE(grid.Has(cell), board.IsWall(cell)); });
    if (grid.CountCornerContacts() > 0) continue;
    const std::vector<WallIsland> islands = FindIslands(board);
    islands_seen += static_cast<int>(islands.size());
    ASSERT_EQ(grid.CountHoles(), std::ssize(islands)) << seed;
    const int least = 4 * wall_cells * wall_cells;
    const auto small = std::ranges::count_if(
        islands, [&](const WallIsland& island) { return island.cells < least; });
    ASSERT_EQ(grid.CountSmallHoles(least), small) << seed;
    OpenSmallIslands(board, least);
    ASSERT_EQ(std::ssize(FindIslands(board)), std::ssize(islands) - small) << seed;
  }
  EXPECT_GT(islands_seen, 300);
}

}  // namespace
}  // namespace tiltd
