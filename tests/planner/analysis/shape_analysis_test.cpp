// The analysis against published counts and against its definitions, written the slow way.
#include "planner/analysis/shape_analysis.hpp"

#include <gtest/gtest.h>

#include <set>

#include "planner/analysis/runs.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

int HolesByFlooding(const Shape& shape) {
  std::set<Cell> empty;
  ForEachCell({{-1, -1}, {shape.width, shape.height}}, [&](Cell cell) { empty.insert(cell); });
  for (const Cell cell : shape.cells) empty.erase(cell);
  int regions = 0;
  for (; !empty.empty(); ++regions) {
    for (std::vector<Cell> pending = {*empty.begin()}; !pending.empty();) {
      const Cell cell = pending.back();
      pending.pop_back();
      if (empty.erase(cell) == 0) continue;
      for (const Move move : kAllMoves) pending.push_back(cell + Offset(move));
    }
  }
  return regions - 1;
}

// The tiles that are in a 2x2 square with an empty opposite corner and so many neighbours.
std::vector<Cell> CornerTilesByDefinition(const Shape& shape, int neighbours) {
  const std::set<Cell> tiles(shape.cells.begin(), shape.cells.end());
  std::vector<Cell> corners = shape.cells;
  std::erase_if(corners, [&](Cell tile) {
    return std::ranges::none_of(
        std::array<Cell, 4>{{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}}, [&](Cell to) {
          const auto beside = tiles.count(tile + Cell{to.x, 0}) + tiles.count(tile + Cell{0, to.y});
          return !tiles.contains(tile + to) && static_cast<int>(beside) == neighbours;
        });
  });
  return corners;
}

bool ColumnsAreConvex(const Shape& shape, int begin, int end) {
  std::vector<Cell> cells = shape.cells;
  std::erase_if(cells, [&](Cell cell) { return cell.x < begin || cell.x >= end; });
  return std::ssize(RowRuns(cells)) == MakeShape(cells).height;
}

int FewestCutsByTryingAll(const Shape& shape) {
  std::vector<int> parts(shape.width + 1, shape.width);
  parts[0] = 0;
  for (int end = 1; end <= shape.width; ++end) {
    for (int begin = 0; begin < end; ++begin) {
      if (ColumnsAreConvex(shape, begin, end)) parts[end] = std::min(parts[end], parts[begin] + 1);
    }
  }
  return parts.back() - 1;
}

TEST(ShapeAnalysis, CountsPolyominoesAsPublished) {
  constexpr std::array kFixed = {1, 2, 6, 19, 63, 216, 760, 2725, 9910};
  constexpr std::array kColumnConvex = {1, 2, 6, 19, 61, 196, 629, 2017, 6466};
  constexpr std::array kConvex = {1, 2, 6, 19, 59, 176, 502, 1374, 3630};
  for (int tiles = 1; tiles <= 9; ++tiles) {
    std::array<int, 4> counts{};
    for (const Shape& shape : AllPolyominoes(tiles)) {
      const ShapeAnalysis analysis = AnalyzeShape(shape);
      ++counts[0];
      counts[1] += analysis.column_convex() ? 1 : 0;
      counts[2] += analysis.row_convex() ? 1 : 0;
      counts[3] += analysis.convex() ? 1 : 0;
      ASSERT_EQ(analysis.convex(), CountDents(shape) == 0) << RowsOf(shape);
    }
    const int at = tiles - 1;
    EXPECT_EQ(counts, (std::array{kFixed[at], kColumnConvex[at], kColumnConvex[at], kConvex[at]}));
  }
}

TEST(ShapeAnalysis, FindsHolesAndCornersAsDefined) {
  int holes = 0;
  for (int seed = 0; seed < SampleSize(150, 3000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(1, 120));
    const ShapeAnalysis analysis = AnalyzeShape(shape);
    ASSERT_EQ(analysis.holes, HolesByFlooding(shape)) << RowsOf(shape);
    ASSERT_EQ(analysis.convex_tiles, CornerTilesByDefinition(shape, 0)) << RowsOf(shape);
    ASSERT_EQ(analysis.reflex_tiles, CornerTilesByDefinition(shape, 2)) << RowsOf(shape);
    holes += analysis.holes;
  }
  EXPECT_GT(holes, 100);
}

TEST(ShapeAnalysis, TellsConvexHolesFromOthers) {
  EXPECT_TRUE(AnalyzeShape(ShapeFromRows("#####/##.##/#...#/##.##/#####")).holes_convex);
  EXPECT_FALSE(AnalyzeShape(ShapeFromRows("#####/#.#.#/#...#/#####")).holes_convex);
  EXPECT_FALSE(AnalyzeShape(ShapeFromRows("####/#..#/#.##/#..#/####")).holes_convex);
}

TEST(ShapeAnalysis, EnvelopesHoldEachColumnsTopAndBottomRow) {
  const Envelopes envelopes = AnalyzeShape(ShapeFromRows("#.#/###/.#.")).envelopes.value();
  EXPECT_EQ(envelopes.upper, (std::vector{0, 1, 0}));
  EXPECT_EQ(envelopes.lower, (std::vector{1, 2, 1}));
}

TEST(ShapeAnalysis, FindsTheFewestCutsThatLeaveConvexParts) {
  for (int seed = 0; seed < SampleSize(200, 5000); ++seed) {
    Random random(seed);
    const Shape shape = RandomMonotoneShape(random, random.Between(1, 50), 1 + seed % 6);
    std::vector<int> cuts = AnalyzeShape(shape).column_cuts.value();
    ASSERT_EQ(std::ssize(cuts), FewestCutsByTryingAll(shape)) << RowsOf(shape);
    ASSERT_EQ(AnalyzeShape(Transposed(shape)).row_cuts, cuts);
    cuts.push_back(shape.width);
    for (std::size_t part = 0; part < cuts.size(); ++part) {
      ASSERT_TRUE(ColumnsAreConvex(shape, part == 0 ? 0 : cuts[part - 1], cuts[part]));
    }
  }
}

}  // namespace
}  // namespace tiltd
