// Factories that can be cut, and that work with tiles that turn.
#include <gmock/gmock.h>

#include "planner/base/errors.hpp"
#include "planner/factory/magnet_comb.hpp"
#include "planner/factory/sturdy/sturdy_layout.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/physics/prediction.hpp"
#include "tests/planner/factory/factory_checks.hpp"
#include "tests/planner/factory/usual_request.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

constexpr std::uint64_t kUnusedSeed = 2027;

testing::AssertionResult CanBeCut(const Plan& plan, const FactoryRules& rules) {
  const std::size_t thin = FindThinWalls(plan.board, {1, 0}, rules.wall_cells).cells;
  const std::vector<WallIsland> islands = FindIslands(plan.board);
  if (thin == 0 && (islands.empty() || islands.front().cells >= rules.least_island_cells)) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << RowsOf(plan.target.value()) << " has " << thin
                                     << " thin wall cells and " << islands.size() << " islands";
}

double SuccessOf(const Factory& factory, const FactoryRequest& request, int trials = 20) {
  return 1.0 * Predict(factory.plan, request.setup, trials, kUnusedSeed).succeeded / trials;
}

// The search on its own: the planner would pass over a wrong layout in silence.
TEST(SturdyLayouts, DeliverKeepPartsApartAndCanBeCutUnderAnyRules) {
  const int shapes = SampleSize(30, 600);
  int found = 0;
  for (int seed = 0; seed < shapes; ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(1, 9));
    const int wall = random.Between(1, 3);
    FactoryRules rules{random.Between(1, 7),
                       Bonding::kUnlike,
                       seed % 4 == 0 ? 3 : 1,
                       seed % 2 == 0 ? TileKind::kGuided : TileKind::kFree,
                       wall,
                       4 * wall * wall};
    if (seed % 5 == 0) std::tie(rules.copies, rules.bonding) = std::pair(1, Bonding::kAny);
    const float caution = rules.tiles == TileKind::kFree ? 1 : 0;
    const auto layouts = FindSturdyLayouts(shape, {{rules, caution, 0.005F}, 11, 0.05, 1U + seed});
    found += layouts.empty() ? 0 : 1;
    for (const auto& [layout, inspection] : layouts) {
      const Factory factory{CarvePlan(layout, shape, rules), layout.first_delivery, 4};
      ASSERT_TRUE(DeliversAsPromised(shape, factory)) << "seed " << seed;
      ASSERT_TRUE(KeepsPartsApart(factory.plan, rules.spacing)) << "seed " << seed;
      ASSERT_TRUE(CanBeCut(factory.plan, rules)) << "seed " << seed;
    }
  }
  EXPECT_GE(found, 0.9 * shapes);
}

TEST(FreeTiles, SmallShapesSucceedAsCutWithinTheBoundsAndTheWorkspace) {
  const FactoryRequest request = UsualRequest();
  const std::vector<Shape> shapes = SmallPolyominoes(SampleSize(4, 307));
  double sum = 0;
  for (const Shape& shape : shapes) {
    const Factory factory = PlanFactory(shape, request);
    EXPECT_EQ(factory.plan.tile_kind, TileKind::kFree);
    EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
    EXPECT_TRUE(CanBeCut(factory.plan, request.rules));
    const auto [shorter, longer] = std::minmax(factory.plan.board.width, factory.plan.board.height);
    EXPECT_TRUE(shorter <= 86 && longer <= 124) << RowsOf(shape);
    const double success = SuccessOf(factory, request);
    EXPECT_GE(success, 0.6) << RowsOf(shape);
    sum += success;
  }
  EXPECT_GE(sum / std::ssize(shapes), 0.9);
}

TEST(FreeTiles, MakeTheUThatACompactFactoryCannot) {
  const Shape u = ShapeFromRows("#.#/#.#/###");
  const FactoryRequest request = UsualRequest();
  EXPECT_GE(SuccessOf(PlanFactory(u, request), request), 0.95);
  EXPECT_LE(SuccessOf(PlanFactory(u, {.rules = {4}}), request, 8), 0.5);
}

TEST(FreeTiles, KeepToAFitAndToAWorkspaceThatThePlainPlanWouldPass) {
  const Shape shape = ShapeFromRows("##./.##");
  FactoryRequest request = UsualRequest();
  request.effort = 0.3;
  const Board plain = PlanFactory(shape, request).plan.board;
  const int narrower = std::min(plain.width, plain.height) - 2;
  request.workspace = Cell{narrower, 60};
  const Board in_workspace = PlanFactory(shape, request).plan.board;
  EXPECT_LE(std::min(in_workspace.width, in_workspace.height), narrower);
  request.fit = Cell{60, narrower};
  EXPECT_LE(PlanFactory(shape, request).plan.board.height, narrower);
}

TEST(FreeTiles, GoalsDoNotMakeTheirOwnFigureWorse) {
  const Shape shape = ShapeFromRows("###/.#.");
  const auto plan = [&](std::optional<FactoryGoal> goal) {
    FactoryRequest request = UsualRequest();
    request.effort = 0.2;
    request.goal = goal;
    return PlanFactory(shape, request);
  };
  const Factory plain = plan(std::nullopt);
  EXPECT_LT(plan(FactoryGoal::kArea).plan.board.ground.size(), plain.plan.board.ground.size());
  EXPECT_LE(plan(FactoryGoal::kFirst).first_delivery, std::min(plain.first_delivery, 4));
  EXPECT_EQ(plan(FactoryGoal::kRate).period, 4);
}

TEST(StagedFactory, HasThickWallsAtAnySize) {
  for (int seed = 0; seed < SampleSize(12, 300); ++seed) {
    Random random(seed);
    FactoryRequest request =
        UsualRequest(seed % 2 == 0 ? TileKind::kGuided : TileKind::kFree, random.Between(1, 14));
    request.rules.wall_cells = random.Between(2, 4);
    request.effort = 0;
    for (const Shape& shape : {RandomConvexShape(random, 60), RandomMonotoneShape(random, 60, 5),
                               RandomBranchingShape(random, 30), RandomHoledShape(random, 50)}) {
      const Factory factory = PlanFactory(shape, request);
      EXPECT_TRUE(DeliversAsPromised(shape, factory));
      EXPECT_TRUE(KeepsThePaperBounds(shape, factory));
      EXPECT_TRUE(CanBeCut(factory.plan, request.rules)) << "seed " << seed;
    }
  }
}

TEST(StagedFactory, TakesTheViewWithTheFewestWeakStopsForFreeTiles) {
  int fewer = 0;
  for (const Shape& shape : MiddlingShapes(16)) {
    FactoryRequest request = UsualRequest();
    request.effort = 0;
    const int weak_stops = PlanFactory(shape, request).weak_stops;
    request.goal = FactoryGoal::kArea;
    const int in_the_smallest = PlanFactory(shape, request).weak_stops;
    EXPECT_LE(weak_stops, in_the_smallest);
    fewer += weak_stops < in_the_smallest ? 1 : 0;
  }
  EXPECT_GT(fewer, 0);
}

TEST(Magnets, FormBarsEitherWayUp) {
  const FactoryRequest request = UsualRequest(TileKind::kMagnets, 1);
  for (int tiles = 2; tiles <= 8; ++tiles) {
    const Shape bar = tiles % 2 == 0 ? RectangleShape(tiles, 1) : RectangleShape(1, tiles);
    const Factory factory = PlanFactory(bar, request);
    EXPECT_TRUE(DeliversAsPromised(bar, factory));
    EXPECT_TRUE(CanBeCut(factory.plan, request.rules));
    EXPECT_GE(SuccessOf(factory, request, SampleSize(8, 100)), 0.95) << tiles;
  }
}

TEST(Magnets, StandFurtherApartWhenSmallOrWeaklyPulled) {
  // They capture each other from 6.1 cells, from 3.9 and from 12.2.
  EXPECT_EQ(MagnetSpacing({}), 8);
  EXPECT_EQ(MagnetSpacing({.tile_mm = 2.88}), 5);
  EXPECT_EQ(MagnetSpacing({.pull_mT_m = 900.0 / 16}), 17);
}

TEST(Magnets, MakeNoOtherShape) {
  EXPECT_THAT([] { PlanFactory(ShapeFromRows("##/#."), UsualRequest(TileKind::kMagnets, 1)); },
              testing::ThrowsMessage<NoPlanError>(testing::HasSubstr("only straight bars")));
}

}  // namespace
}  // namespace tiltd
