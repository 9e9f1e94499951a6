// Repairs against trying every set of changes, the smallest first.
#include "planner/cuts/repair.hpp"

#include <gmock/gmock.h>

#include <set>

#include "planner/analysis/cell_box.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/planner/cuts/pixel_font.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

bool JoinsWithSoMany(std::vector<Cell>& cells, std::span<const Cell> empty, int count) {
  if (count == 0) return IsConnected(MakeShape(cells));
  for (std::size_t index = 0; index < empty.size(); ++index) {
    cells.push_back(empty[index]);
    const bool joins = JoinsWithSoMany(cells, empty.subspan(index + 1), count - 1);
    cells.pop_back();
    if (joins) return true;
  }
  return false;
}

std::size_t FewestToJoinByTryingAll(Shape shape, int margin) {
  std::vector<Cell> empty;
  ForEachCell(BoxAround(shape.cells).Grown(margin), [&](Cell cell) {
    if (std::ranges::count(shape.cells, cell) == 0) empty.push_back(cell);
  });
  int count = 0;
  while (!JoinsWithSoMany(shape.cells, empty, count)) ++count;
  return count;
}

Shape ScatteredTiles(Random& random, int width, int height, double share) {
  std::vector<Cell> cells = {{0, 0}};
  ForEachCell({{}, {width - 1, height - 1}}, [&](Cell cell) {
    if (random.Chance(share)) cells.push_back(cell);
  });
  return MakeShape(cells);
}

// Also checks that the lists of changes lead to the shape, and that it has a tree.
Repair CheckedRepair(const Shape& given, Bonding bonding = Bonding::kUnlike) {
  Repair repair = RepairShape(given, bonding);
  std::set<Cell> cells(given.cells.begin(), given.cells.end());
  for (const Cell cell : repair.added) EXPECT_TRUE(cells.insert(cell).second);
  for (const Cell cell : repair.removed) EXPECT_EQ(cells.erase(cell), 1);
  EXPECT_EQ(MakeShape({cells.begin(), cells.end()}), repair.shape);
  EXPECT_TRUE(IsConnected(repair.shape) && Decompose(repair.shape, bonding).tree) << RowsOf(given);
  return repair;
}

std::size_t ChangedCells(const Repair& repair) {
  return repair.added.size() + repair.removed.size();
}

bool FactoryDelivers(const Shape& shape) {
  FactoryRequest request;
  request.effort = 0;
  const Plan plan = PlanFactory(shape, request).plan;
  return plan.target == shape && Simulate(plan).deliveries.size() == 1;
}

TEST(Repair, AddsAsFewTilesAsAnExhaustiveSearch) {
  for (int seed = 0; seed < SampleSize(300, 10'000); ++seed) {
    Random random(seed);
    // The smallest are also tried with tiles outside their box.
    const int side = random.Between(3, 5);
    const Shape given =
        ScatteredTiles(random, side, random.Between(3, 5), random.Uniform(0.25, 0.6));
    const Repair repair = CheckedRepair(given);
    EXPECT_EQ(repair.added.size(), FewestToJoinByTryingAll(given, side == 3 ? 1 : 0))
        << RowsOf(given);
    EXPECT_TRUE(repair.removed.empty() && repair.fewest_possible) << RowsOf(given);
  }
}

TEST(Repair, EveryLetterAndDigitPlansWithTheFewestAddedTiles) {
  for (const auto& [letter, rows] : kPixelFont) {
    const Shape given = ShapeFromRows(rows);
    const Repair repair = CheckedRepair(given);
    EXPECT_EQ(repair.added.size(), FewestToJoinByTryingAll(given, 0)) << letter;
    EXPECT_THAT(repair.removed, testing::IsEmpty()) << letter;
    EXPECT_TRUE(FactoryDelivers(repair.shape)) << letter;
  }
}

TEST(Repair, LeavesABuildableShapeAsItIs) {
  for (const Shape& shape : {SpiralShape(11), ShapeFromRows(kOnlyABentCut), RectangleShape(1, 1)}) {
    EXPECT_EQ(CheckedRepair(shape).shape, shape);
  }
}

TEST(Repair, FreesLockedHooksWithOneChangedCell) {
  for (const Bonding bonding : {Bonding::kUnlike, Bonding::kAny}) {
    const Repair repair = CheckedRepair(ShapeFromRows(kLockedHooks), bonding);
    if (bonding == Bonding::kAny) continue;
    EXPECT_EQ(ChangedCells(repair), 1);
    EXPECT_TRUE(FactoryDelivers(repair.shape));
  }
}

TEST(Repair, FreesTheDoubleSpiralWithOneChangedCell) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  const Repair repair = CheckedRepair(ReadShapeFile(OutsideData("unbuildable/double-spiral.txt")));
  EXPECT_EQ(ChangedCells(repair), 1);
  EXPECT_TRUE(FactoryDelivers(repair.shape));
}

TEST(Repair, FreesEachOfSeveralLocks) {
  for (const int locks : {2, 8}) {
    std::vector<Cell> cells;
    for (int lock = 0; lock < locks; ++lock) {
      for (const Cell cell : ShapeFromRows(kLockedHooks).cells)
        cells.push_back(cell + Cell{14 * lock, 0});
      for (int x = 11; x < 14; ++x) cells.push_back({14 * lock + x, 0});
    }
    EXPECT_EQ(ChangedCells(CheckedRepair(MakeShape(cells))), locks);
  }
}

TEST(Repair, BridgesAWideGapInThickHooks) {
  std::vector<Cell> cells;
  for (const Cell cell : ShapeFromRows(kLockedHooks).cells) {
    ForEachCell({cell * 2, cell * 2 + Cell{1, 1}}, [&](Cell part) { cells.push_back(part); });
  }
  ASSERT_FALSE(Decompose(MakeShape(cells), Bonding::kUnlike, CutStyle::kStraight).tree);
  EXPECT_LE(ChangedCells(CheckedRepair(MakeShape(cells))), 2);
}

TEST(Repair, AnyTangleEndsBuildable) {
  for (int seed = 0; seed < SampleSize(4, 100); ++seed) {
    Random random(seed);
    CheckedRepair(ScatteredTiles(random, 14, 14, random.Uniform(0.1, 0.6)),
                  seed % 2 == 0 ? Bonding::kUnlike : Bonding::kAny);
  }
}

TEST(Repair, RefusesPastItsLimits) {
  for (const Shape& shape : {MakeShape({{0, 0}, {1000, 1000}}), RectangleShape(400, 251)}) {
    EXPECT_THAT(RefusalOf([&] { RepairShape(shape, Bonding::kUnlike); }),
                testing::HasSubstr("the limit for --repair"));
  }
}

}  // namespace
}  // namespace tiltd
