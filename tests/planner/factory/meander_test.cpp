// The layout that is constructed for free tiles, with no search to hide a gap in it.
#include <gtest/gtest.h>

#include <set>

#include "planner/analysis/runs.hpp"
#include "planner/factory/meander/meander_layout.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/physics/prediction.hpp"
#include "tests/planner/factory/factory_checks.hpp"
#include "tests/planner/factory/usual_request.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"

namespace tiltd {
namespace {

// With no workspace to fit, so that the rules come first.
FactoryRequest FreeAndUnsearched(int copies) {
  FactoryRequest request = UsualRequest(TileKind::kFree, copies);
  request.effort = 0;
  request.workspace.reset();
  return request;
}

// Touching tiles of unlike colours.
std::vector<std::vector<Cell>> BondedGroups(const std::vector<Tile>& tiles) {
  std::set<Tile> left(tiles.begin(), tiles.end());
  std::vector<std::vector<Cell>> groups;
  while (!left.empty()) {
    std::vector<Tile> found = {left.extract(left.begin()).value()};
    groups.emplace_back();
    for (std::size_t next = 0; next < found.size(); ++next) {
      const Tile tile = found[next];
      groups.back().push_back(tile.cell);
      const Colour unlike = tile.colour == Colour::kRed ? Colour::kBlue : Colour::kRed;
      for (const Move move : kAllMoves) {
        const Tile neighbour{tile.cell + Offset(move), unlike};
        if (left.erase(neighbour) > 0) found.push_back(neighbour);
      }
    }
  }
  return groups;
}

// It can tip toward `side` unless a face that stops it reaches a quarter of a cell beyond its
// centre there, or a wall on that side stands beside a tile behind the last such face.
bool CanTip(const Board& board, const std::vector<Cell>& part, Move move, Move side) {
  const int count = static_cast<int>(part.size());
  int sum = 0;
  for (const Cell tile : part) sum += Along(tile, side);
  std::optional<Cell> pivot;
  for (const Cell tile : part) {
    if (!board.IsWall(tile + Offset(move))) continue;
    const int quarters_to_edge = count * (4 * Along(tile, side) + 2) - 4 * sum;
    if (quarters_to_edge >= count) return false;
    if (!pivot || Along(tile, side) > Along(*pivot, side)) pivot = tile;
  }
  return pivot && std::ranges::none_of(part, [&](Cell tile) {
           return board.IsWall(tile + Offset(side)) && Along(tile, move) < Along(*pivot, move);
         });
}

// Steps the written plan cell by cell to its end. A place counts once for each move of the cycle.
int StopsThatTip(const Plan& planned) {
  const Plan plan = ParsePlan(FormatPlan(planned), "plan");
  PlainStepper stepper(plan.board, plan.bonding);
  std::set<std::pair<std::size_t, std::vector<Cell>>> stops;
  for (int step = 1; step <= plan.steps; ++step) {
    const Move move = plan.MoveAt(step);
    stepper.Step(move);
    for (const std::vector<Cell>& part : BondedGroups(stepper.Tiles())) {
      for (const Move side : kAllMoves) {
        if (IsHorizontal(side) != IsHorizontal(move) && CanTip(plan.board, part, move, side)) {
          stops.emplace(step % plan.moves.size(), part);
        }
      }
    }
  }
  return static_cast<int>(stops.size());
}

// Columns whose tops only rise, with any bottoms; then turned or mirrored.
Shape RandomRamp(Random& random, int columns) {
  const Symmetry view = AllSymmetries()[random.Between(0, 7)];
  std::vector<Cell> cells;
  for (int x = 0, top = 0; x < columns; ++x) {
    const int bottom = top + random.Between(0, 12);
    top -= random.Between(0, 2);
    for (int y = top; y <= bottom; ++y) cells.push_back(view(Cell{x, y}));
  }
  return MakeShape(cells);
}

TEST(Meander, CarriesEverySmallPolyominoAtEveryStopWithinTheBounds) {
  for (const Shape& shape : SmallPolyominoes(307)) {
    const Factory factory = PlanFactory(shape, FreeAndUnsearched(2));
    EXPECT_EQ(StopsThatTip(factory.plan), 0) << RowsOf(shape);
    EXPECT_EQ(factory.weak_stops, 0) << RowsOf(shape);
    EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
  }
}

TEST(Meander, CarriesARampOfAnySizeAtEveryStop) {
  for (int seed = 0; seed < SampleSize(6, 200); ++seed) {
    Random random(seed);
    const Shape shape = RandomRamp(random, random.Between(2, 50));
    const Factory factory = PlanFactory(shape, FreeAndUnsearched(2));
    EXPECT_EQ(StopsThatTip(factory.plan), 0) << "seed " << seed;
    EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
  }
}

TEST(Meander, LeavesAConvexShapeAtMostTwoWeakStops) {
  for (int seed = 0; seed < SampleSize(15, 300); ++seed) {
    Random random(seed);
    const Shape shape = RandomConvexShape(random, 400);
    const Factory factory = PlanFactory(shape, FreeAndUnsearched(1));
    EXPECT_LE(StopsThatTip(factory.plan), 2) << "seed " << seed;
    EXPECT_LE(factory.first_delivery, 6) << "seed " << seed;
  }
}

TEST(Meander, ReportsEveryWeakStopAndHasFewerThanTheSmallestLayout) {
  int weak = 0;
  int weak_in_the_smallest = 0;
  for (int seed = 0; seed < SampleSize(4, 100); ++seed) {
    Random random(seed);
    const int tiles = seed == 0 ? 300 : random.Between(9, SampleSize(60, 300));
    for (const Shape& shape : {RandomMonotoneShape(random, tiles, 6), RandomSkyline(random, tiles),
                               RandomBlob(random, tiles), RandomHoledShape(random, tiles)}) {
      FactoryRequest request = FreeAndUnsearched(random.Between(1, 3));
      const Factory factory = PlanFactory(shape, request);
      EXPECT_EQ(factory.weak_stops, StopsThatTip(factory.plan)) << RowsOf(shape);
      request.goal = FactoryGoal::kArea;
      const Factory smallest = PlanFactory(shape, request);
      EXPECT_EQ(smallest.weak_stops, StopsThatTip(smallest.plan)) << RowsOf(shape);
      weak += factory.weak_stops;
      weak_in_the_smallest += smallest.weak_stops;
    }
  }
  EXPECT_GT(weak, 0);
  EXPECT_LT(weak, weak_in_the_smallest);
}

TEST(Meander, MakesMonotoneAndSmallShapesUnderAnyRulesWithNoThinWallOrIsland) {
  for (int seed = 0; seed < SampleSize(24, 600); ++seed) {
    Random random(seed);
    const int tiles = random.Between(1, seed % 6 == 0 ? 300 : 40);
    Shape shape = seed % 4 == 1 ? RandomSkyline(random, tiles + 4)
                                : RandomMonotoneShape(random, tiles, random.Between(1, 8));
    if (seed % 4 == 3) shape = RandomBlob(random, random.Between(7, 14));
    if (random.Chance(0.5)) shape = Transposed(shape);
    FactoryRequest request = FreeAndUnsearched(random.Between(1, 5));
    FactoryRules& rules = request.rules;
    rules.spacing = random.Between(1, 3);
    rules.wall_cells = random.Between(1, 4);
    rules.least_island_cells = 0;
    if (seed % 5 == 0) std::tie(rules.copies, rules.bonding) = std::pair(1, Bonding::kAny);
    const Decomposition tree = Decompose(shape, rules.bonding).tree.value();
    const std::optional<FactoryLayout> layout =
        LayOutMeander(shape, rules, {.latest_delivery = BoundsOnMoves(shape, tree).first_delivery});
    ASSERT_TRUE(layout) << RowsOf(shape);
    const Factory factory{CarvePlan(*layout, shape, rules), layout->first_delivery,
                          layout->period(), tree.depth()};
    EXPECT_TRUE(DeliversAsPromised(shape, factory)) << "seed " << seed;
    EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
    EXPECT_TRUE(KeepsPartsApart(factory.plan, rules.spacing)) << "seed " << seed;
    EXPECT_EQ(FindThinWalls(factory.plan.board, {1, 0}, rules.wall_cells).cells, 0U)
        << "seed " << seed;
    EXPECT_TRUE(FindIslands(factory.plan.board).empty()) << "seed " << seed;
  }
}

// Hills of changing height, where cutting at every ledge would take a move for each.
TEST(Meander, KeepsTheBoundsForAZigzagThatDiesAway) {
  constexpr int kColumns = 120;
  std::vector<Cell> cells;
  for (int x = 0; x < kColumns; ++x) {
    const int from_the_end = std::min(x, kColumns - x);
    const int reach = from_the_end % 2 == 0 ? kColumns - 2 * from_the_end + x / (kColumns / 2) : 0;
    for (int y = -reach; y <= reach; ++y) cells.push_back({x, y});
  }
  const Shape shape = MakeShape(cells);
  const Factory factory = PlanFactory(shape, FreeAndUnsearched(1));
  EXPECT_EQ(factory.period, 4);
  EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
}

TEST(Meander, GivesWayToTheStagedLayoutWhereOnlyThatFits) {
  const Shape shape = ShapeFromRows("###/#.#/###");
  FactoryRequest request = FreeAndUnsearched(4);
  request.goal = FactoryGoal::kArea;
  const Board smallest = PlanFactory(shape, request).plan.board;
  request.goal.reset();
  request.fit = Cell{smallest.width, smallest.height};
  const Factory factory = PlanFactory(shape, request);
  EXPECT_LE(factory.plan.board.width, smallest.width);
  EXPECT_LE(factory.plan.board.height, smallest.height);
}

TEST(Meander, MostlyWorksWithFreeTilesForSmallShapes) {
  constexpr int kTrials = 5;
  const int shapes = SampleSize(12, 307);
  FactoryRequest request = UsualRequest();
  request.effort = 0;
  int succeeded = 0;
  for (const Shape& shape : SmallPolyominoes(shapes)) {
    succeeded += Predict(PlanFactory(shape, request).plan, request.setup, kTrials, 2027).succeeded;
  }
  EXPECT_GE(succeeded, 0.85 * shapes * kTrials);
}

}  // namespace
}  // namespace tiltd
