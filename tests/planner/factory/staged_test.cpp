// The constructive layout alone, with no search to hide a gap in it.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "planner/factory/staged/staged_layout.hpp"
#include "tests/planner/factory/factory_checks.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

FactoryRequest Unsearched(int copies, Bonding bonding = Bonding::kUnlike, int spacing = 1) {
  return {.rules = {copies, bonding, spacing}, .effort = 0};
}

// A line one tile wide through these corners.
Shape LineThrough(const std::vector<Cell>& corners) {
  std::set<Cell> cells;
  for (std::size_t next = 1; next < corners.size(); ++next) {
    ForEachCell(BoxBetween(corners[next - 1], corners[next]),
                [&](Cell cell) { cells.insert(cell); });
  }
  return MakeShape({cells.begin(), cells.end()});
}

// An L, a U, a frame and a spiral of about so many tiles, each with the largest box it can have.
std::vector<Shape> SprawlingShapes(int tiles) {
  const int half = tiles / 2;
  const int quarter = tiles / 4;
  return {LineThrough({{}, {0, half}, {half, half}}),
          LineThrough({{}, {0, quarter}, {half, quarter}, {half, 0}}),
          LineThrough({{}, {0, quarter}, {quarter, quarter}, {quarter, 0}, {}}),
          SpiralShape(static_cast<int>(std::sqrt(2 * tiles)))};
}

TEST(StagedFactory, MakesEverySmallPolyominoWithinTheBounds) {
  for (int tiles = 1; tiles <= SampleSize(8, 10); ++tiles) {
    for (const Shape& shape : AllPolyominoes(tiles)) {
      ASSERT_TRUE(PlansWithinBounds(shape, Unsearched(3)));
    }
  }
}

TEST(StagedFactory, MakesEverySmallPolyominoFromBareMagnets) {
  for (int tiles = 1; tiles <= SampleSize(7, 9); ++tiles) {
    for (const Shape& shape : AllPolyominoes(tiles)) {
      ASSERT_TRUE(PlansWithinBounds(shape, Unsearched(1, Bonding::kAny)));
    }
  }
}

TEST(StagedFactory, MakesRandomShapesOfUpTo300Tiles) {
  for (int seed = 0; seed < SampleSize(8, 150); ++seed) {
    Random random(seed);
    const int tiles = seed == 0 ? 300 : random.Between(9, 300);
    for (const Shape& shape :
         {RandomConvexShape(random, tiles), RandomMonotoneShape(random, tiles, 8),
          RandomBranchingShape(random, tiles), RandomHoledShape(random, tiles),
          RandomBlob(random, tiles)}) {
      FactoryRequest request =
          seed % 4 == 3 ? Unsearched(1, Bonding::kAny) : Unsearched(random.Between(1, 6));
      request.cuts = seed % 8 == 5 ? CutStyle::kAny : CutStyle::kAuto;
      ASSERT_TRUE(PlansWithinBounds(shape, request)) << "seed " << seed;
    }
  }
}

TEST(StagedFactory, KeepsTheBoundsForLongLargeAndDeepShapes) {
  for (const Shape& shape : {RectangleShape(2'000, 1), RectangleShape(1, 2'000),
                             RectangleShape(50, 50), SpiralShape(31)}) {
    EXPECT_TRUE(PlansWithinBounds(shape, Unsearched(2)));
  }
}

TEST(StagedFactory, FitsSprawlingShapesOf10000TilesOnABoard) {
  for (const Shape& shape : SprawlingShapes(10'000)) {
    const Decomposed decomposed = Decompose(shape, Bonding::kUnlike);
    EXPECT_TRUE(LayOutStages(decomposed.tree.value(), {.copies = 12})) << shape.width;
  }
}

TEST(StagedFactory, MakesSprawlingShapesWithinTheBounds) {
  for (const Shape& shape : SprawlingShapes(SampleSize(400, 10'000))) {
    EXPECT_TRUE(PlansWithinBounds(shape, Unsearched(12)));
  }
}

TEST(StagedFactory, KeepsTheStairsOfTallColumnsApart) {
  for (const int spacing : {1, 3}) {
    for (const Shape& shape : SprawlingShapes(80)) {
      const Factory factory = PlanFactory(shape, Unsearched(5, Bonding::kUnlike, spacing));
      EXPECT_TRUE(KeepsPartsApart(factory.plan, spacing)) << RowsOf(shape);
    }
  }
}

TEST(StagedFactory, HoldsAnyNumberOfCopies) {
  for (const int copies : {1, 2, 3, 4, 5, 7, 11, 12, 13, 40, 80}) {
    EXPECT_TRUE(PlansWithinBounds(SpiralShape(7), Unsearched(copies))) << copies;
    EXPECT_TRUE(PlansWithinBounds(ShapeFromRows("#.#.#/#####"), Unsearched(copies))) << copies;
  }
}

TEST(StagedFactory, KeepsPartsAsFarApartAsAsked) {
  for (int seed = 0; seed < SampleSize(12, 200); ++seed) {
    Random random(seed);
    const int spacing = 1 + seed % 4;
    const Shape shape = seed % 3 == 0 ? SpiralShape(5 + seed % 7) : RandomBlob(random, 30);
    FactoryRequest request = Unsearched(random.Between(1, 5), Bonding::kUnlike, spacing);
    request.cuts = seed % 2 == 0 ? CutStyle::kAny : CutStyle::kAuto;
    EXPECT_TRUE(KeepsPartsApart(PlanFactory(shape, request).plan, spacing)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace tiltd
