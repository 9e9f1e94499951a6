// Whole requests: goals, fits, strategies, refusals, and the paper's authors' shapes.
#include "planner/factory/factory.hpp"

#include <gmock/gmock.h>

#include "planner/base/errors.hpp"
#include "planner/factory/verification.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/planner/factory/factory_checks.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

int AreaOf(const Factory& factory) { return factory.plan.board.width * factory.plan.board.height; }

template <class Error>
auto RefusesWith(const std::string& words) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(words));
}

TEST(PlanFactory, KeepsTheBoundsWhenItSearches) {
  for (int seed = 0; seed < SampleSize(6, 100); ++seed) {
    Random random(seed);
    const FactoryRequest request{.rules = {random.Between(1, 12)}, .effort = 0.15};
    for (const Shape& shape : {RandomConvexShape(random, 40), RandomMonotoneShape(random, 25, 4),
                               RandomBranchingShape(random, 25), RandomHoledShape(random, 30)}) {
      EXPECT_TRUE(PlansWithinBounds(shape, request));
    }
  }
}

TEST(PlanFactory, GivesTheSamePlanEveryTimeAndASmallerOneWithEffort) {
  const Shape ring = ShapeFromRows("###/#.#/###");
  const Factory searched = PlanFactory(ring, {.rules = {6}});
  EXPECT_EQ(PlanFactory(ring, {.rules = {6}}).plan, searched.plan);
  EXPECT_LT(AreaOf(searched), AreaOf(PlanFactory(ring, {.rules = {6}, .effort = 0})));
}

TEST(PlanFactory, NoGoalMakesItsOwnFigureWorse) {
  for (const Shape& shape :
       {ShapeFromRows("#.#/###"), RectangleShape(3, 3), RectangleShape(6, 1)}) {
    const auto plan = [&](std::optional<FactoryGoal> goal) {
      Factory factory = PlanFactory(shape, {.rules = {4}, .goal = goal, .effort = 0.2});
      EXPECT_TRUE(DeliversAsPromised(shape, factory));
      return factory;
    };
    const Factory plain = plan(std::nullopt);
    EXPECT_LE(AreaOf(plan(FactoryGoal::kArea)), AreaOf(plain));
    EXPECT_LE(plan(FactoryGoal::kFirst).first_delivery, plain.first_delivery);
    EXPECT_EQ(plan(FactoryGoal::kRate).period, 4);
  }
  // One move lines the tiles up, one joins them, and one delivers the bar.
  EXPECT_EQ(PlanFactory(RectangleShape(6, 1), {.goal = FactoryGoal::kFirst}).first_delivery, 3);
}

TEST(PlanFactory, PacksIntoAGivenBoardOrSaysThatItCannot) {
  const Shape shape = ShapeFromRows("#.#/###");
  for (const Cell fit : {Cell{40, 11}, Cell{11, 40}, Cell{19, 19}}) {
    const Factory factory = PlanFactory(shape, {.rules = {4}, .fit = fit});
    EXPECT_LE(factory.plan.board.width, fit.x);
    EXPECT_LE(factory.plan.board.height, fit.y);
    EXPECT_TRUE(DeliversAsPromised(shape, factory));
  }
  EXPECT_THAT(([&] {
                PlanFactory(shape, {.rules = {4}, .fit = Cell{6, 6}, .effort = 0.1});
              }),
              RefusesWith<NoPlanError>("none found that fits 6x6; the nearest was"));
}

TEST(PlanFactory, FindsNoLargerBoardForAreaThanForAFit) {
  if (SampleSize(0, 1) == 0) GTEST_SKIP() << "takes a minute; set TILTD_SOAK=1";
  const Shape gear = ShapeFromRows(
      "......###....../......###....../..##..###..##../..###########../...#########.../"
      "...####.####.../######...######/#####.....#####/######...######/...####.####.../"
      "...#########.../..###########../..##..###..##../......###....../......###......");
  const Shape blob = ShapeFromRows(
      "##.######........./#.#######........./#####..#........../###.##............/"
      ".##.####....#...../#.###.###.#####.../###.############../...####.##.####.../"
      "...#####.####.##../...#.##.#######.../....########.#..../.....#####..####../"
      ".....##.#####.##../......#.#..##.####/.........#####..#./..........###...../"
      "..........##......");
  for (const auto& [shape, fit, most_area] :
       {std::tuple(gear, Cell{86, 124}, 72 * 87), std::tuple(blob, Cell{124, 124}, 93 * 121)}) {
    const int area = AreaOf(PlanFactory(shape, {.goal = FactoryGoal::kArea}));
    EXPECT_LE(area, most_area);
    EXPECT_LE(area, AreaOf(PlanFactory(shape, {.fit = fit})));
  }
}

TEST(PlanFactory, AddsOneTilePerCycleOnRequest) {
  for (const Shape& shape :
       {RectangleShape(1, 1), RectangleShape(5, 1), RectangleShape(3, 3), SpiralShape(5)}) {
    const Factory factory =
        PlanFactory(shape, {.rules = {3}, .strategy = FactoryStrategy::kSequential});
    EXPECT_TRUE(DeliversAsPromised(shape, factory));
    EXPECT_EQ((factory.first_delivery - 1) / factory.period + 1, std::ssize(shape.cells));
  }
}

TEST(PlanFactory, RefusesBadRequestsAndUncuttableShapesWithTheReason) {
  const Shape bar = RectangleShape(2, 1);
  const Shape hooks = ShapeFromRows(kLockedHooks);
  EXPECT_THAT(([&] {
                PlanFactory(bar, {.rules = {2, Bonding::kAny}});
              }),
              RefusesWith<InputError>("would stick"));
  EXPECT_THAT([] { PlanFactory(ShapeFromRows("#.#"), {}); }, RefusesWith<InputError>("in pieces"));
  EXPECT_THAT([] { PlanFactory(RectangleShape(400, 300), {}); }, RefusesWith<InputError>("limit"));
  EXPECT_THAT([] { PlanFactory(RectangleShape(50, 50), {.rules = {5'000}}); },
              RefusesWith<InputError>("lower --copies"));
  EXPECT_THAT([&] { PlanFactory(hooks, {}); }, RefusesWith<NoPlanError>("not 2-cuttable"));
  EXPECT_THAT([&] { PlanFactory(hooks, {}); }, RefusesWith<NoPlanError>("\n  #.#.###.#.#\n"));
  EXPECT_THAT([&] { PlanFactory(hooks, {.strategy = FactoryStrategy::kSequential}); },
              RefusesWith<NoPlanError>("none found"));
}

TEST(PassesSimulation, FailsAFactoryThatIsLateOrLacksATile) {
  Factory factory = PlanFactory(ShapeFromRows("##/#."), {.rules = {2}, .effort = 0});
  EXPECT_TRUE(PassesSimulation(factory.plan, factory.first_delivery));
  EXPECT_FALSE(PassesSimulation(factory.plan, factory.first_delivery - 1));
  factory.plan.board.tiles.pop_back();
  EXPECT_FALSE(PassesSimulation(factory.plan, factory.first_delivery));
}

TEST(PassesSimulation, FailsAPlanThatWorksOnlyInLockStep) {
  // At equal speeds the blue tile stays behind the red one, and they meet on the third move. If
  // it catches up on the first, they bond one above the other.
  Plan plan = ParsePlan(
      "format: 1\nmoves: rdr\ntarget: |\n  ##\nboard: |\n"
      "  B................#######\n"
      "  .R..................####\n"
      "  ################.##.####\n"
      "  ################......OO\n",
      "race");
  ASSERT_TRUE(Simulate(plan).success);
  EXPECT_FALSE(PassesSimulation(plan, 3));
}

TEST(PlanFactory, MakesTheAuthorsShapesAndRefusesTheirDoubleSpiral) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  int shapes = 0;
  for (const auto& file : std::filesystem::directory_iterator(OutsideData("shapes"))) {
    const FactoryRequest request{.rules = {12}, .effort = SampleSize(3, 10) / 10.0};
    EXPECT_TRUE(PlansWithinBounds(ReadShapeFile(file.path()), request)) << file.path();
    ++shapes;
  }
  EXPECT_EQ(shapes, 39);
  EXPECT_THAT([] { PlanFactory(ReadShapeFile(OutsideData("unbuildable/double-spiral.txt")), {}); },
              RefusesWith<NoPlanError>("not 2-cuttable"));
}

}  // namespace
}  // namespace tiltd
