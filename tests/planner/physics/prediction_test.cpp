// Whole trials: against the tilt model, and on mazes whose failure is known.
#include "planner/physics/prediction.hpp"

#include <gmock/gmock.h>

#include "planner/factory/factory.hpp"
#include "planner/model/outcome.hpp"
#include "planner/physics/on_grid.hpp"
#include "tests/planner/physics/drawn_plans.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

TrialSetup IdealSetup() { return {.kind = TileKind::kGuided, .physics = IdealPhysics()}; }

int CountOf(const Prediction& prediction, FailureCause cause) {
  int count = 0;
  for (const FailureGroup& group : prediction.failures) {
    if (group.first.cause == cause) count += group.count;
  }
  return count;
}

std::string CommonestFailure(const Plan& plan, const TrialSetup& setup) {
  const Prediction prediction = Predict(plan, setup, 5);
  return prediction.failures.empty() ? "none" : Describe(prediction.failures.front().first);
}

TEST(PhysicalTrial, IdealPhysicsDeliversLikeTheSimulatorOnRandomPlans) {
  int compared = 0;
  for (int seed = 0; seed < SampleSize(25, 500); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(2, 9));
    const FactoryRules rules = random.Chance(0.3) ? FactoryRules{.bonding = Bonding::kAny}
                                                  : FactoryRules{.copies = random.Between(1, 4)};
    Plan plan;
    try {
      plan = PlanFactory(shape, {.rules = rules, .effort = seed % 2 * 0.05}).plan;
    } catch (const NoPlanError&) {
      continue;
    }
    const PhysicalTrial trial = TrialPlayer(plan, IdealSetup()).Play(seed, 0);
    std::vector<int> steps;
    for (const PhysicalDelivery& delivery : trial.deliveries) steps.push_back(delivery.step);
    EXPECT_TRUE(trial.succeeded) << FormatPlan(plan);
    EXPECT_EQ(steps, Simulate(plan).deliveries) << FormatPlan(plan);
    ++compared;
  }
  EXPECT_GE(compared, 20);
}

TEST(PhysicalTrial, IdealPhysicsLeavesEveryTileWhereTheSimulatorDoesOnRandomBoards) {
  for (int seed = 0; seed < SampleSize(60, 2000); ++seed) {
    Random random(seed);
    Plan plan{.bonding = static_cast<Bonding>(seed % 3), .steps = 6};
    plan.board = RandomBoard(random, 9);
    for (int step = 0; step < plan.steps; ++step)
      plan.moves.push_back(kAllMoves[random.Next() % 4]);
    const TileStates end = TrialPlayer(plan, IdealSetup()).Play(seed, 0).after_step.back();
    const std::vector<Cell> cells = ReadOntoGrid(plan, end).value_or(std::vector<Cell>());
    ASSERT_EQ(cells.size(), end.size()) << FormatPlan(plan);
    EXPECT_EQ(TilesAt(end, cells), Simulate(plan).tiles) << FormatPlan(plan);
  }
}

TEST(Prediction, TheReleasedPlanOfAnLTopplesAtItsStopUnlessTheTilesAreGuided) {
  const Plan plan = ParsePlan(ReleasedPlanOfL(), "L");
  const Prediction free = Predict(plan, {}, 10);
  EXPECT_LE(free.succeeded, 1);
  EXPECT_GE(CountOf(free, FailureCause::kTopples), 8);
  EXPECT_EQ(free.failures.at(0).first.step, 3);
  EXPECT_EQ(Predict(plan, {.kind = TileKind::kGuided}, 10).succeeded, 10);
  // Perfect sizes and no friction do not save it.
  EXPECT_THAT(CommonestFailure(plan, {.physics = IdealPhysics()}), testing::HasSubstr("topples"));
}

TEST(Prediction, APartThatTopplesAsItIsJoinedIsNotSaidToDrift) {
  const Plan plan = ParsePlan(R"(format: 1
name: fork
bonding: unlike
moves: ldru
steps: 18
copies: 4
target: |
  #.#
  ###
  .#.
board: |
  ##############
  #R#..........#
  #R#..........#
  #R#..........#
  #R....#####..#
  ###...###R#..#
  #......B#R#..#
  #.....#B#R#..#
  ###OOO#B#R...#
  ###OOO#B###..#
  ####O######..#
  ###########..#
  ###RRR#BBB#..#
  ###.#R#.#B#..#
  ###.###.###..#
  #B#..........#
  #B#########.##
  #B#########.##
  #B..........##
  ##############
)",
                              "fork");
  const Prediction prediction = Predict(plan, {});
  EXPECT_EQ(prediction.failures.at(0).first.cause, FailureCause::kTopples);
  EXPECT_GT(CountOf(prediction, FailureCause::kTopples),
            CountOf(prediction, FailureCause::kDrifts));
}

TEST(Prediction, TheReleasedPlanOfATTopplesAndJams) {
  const Prediction prediction = Predict(ParsePlan(ReleasedPlanOfT(), "T"), {});
  EXPECT_LE(prediction.succeeded, 2);
  EXPECT_GT(CountOf(prediction, FailureCause::kTopples), 0);
  EXPECT_GT(CountOf(prediction, FailureCause::kJams), 0);
}

TEST(Prediction, ThePapersColumnSucceedsWithMagnetsGivenTimeEnough) {
  const Plan plan = ReadPlanFile(SourcePath("config/examples/column-3.yaml"));
  EXPECT_EQ(Predict(plan, {.kind = TileKind::kMagnets}).succeeded, 20);
  EXPECT_TRUE(Predict(plan, {.kind = TileKind::kMagnets, .move_s = 4}).Passes());
  const Prediction hurried = Predict(plan, {.kind = TileKind::kMagnets, .move_s = 1});
  EXPECT_EQ(CountOf(hurried, FailureCause::kUnfinished), 20);
}

TEST(Prediction, NamesTheCauseThatEachMazeWasBuiltToShow) {
  using testing::HasSubstr;
  using testing::StartsWith;
  // The pull leans, so the tile misses a door at the far side of a room.
  const Plan room = DrawnPlan("moves: r", "#", "R...........O/..........###/..........###");
  EXPECT_EQ(CommonestFailure(room, {.physics = {.askew_deg = -8}}), "none");
  EXPECT_THAT(CommonestFailure(room, {.physics = {.askew_deg = 8}}), HasSubstr(": drifts"));
  // The channel is narrower than the tile.
  const Plan door = DrawnPlan("moves: r", "#", "...####/.R....O/...####");
  EXPECT_THAT(CommonestFailure(door, {.physics = {.clearance_tiles = -0.2}}),
              StartsWith("step 1, x 2, y 1: jams"));
  // Magnets in neighbouring channels hold each other through the wall.
  const Plan lanes =
      DrawnPlan("bonding: any\nmoves: r\ncopies: 2", "#", "R......O/########/..R....O");
  EXPECT_EQ(CommonestFailure(lanes, {}), "none");
  EXPECT_THAT(CommonestFailure(lanes, {.kind = TileKind::kMagnets}), HasSubstr(": attracts"));
  // A chain must move sideways along a slot, with no room to turn to the field.
  const Plan slot = DrawnPlan("bonding: any\nmoves: rdr", "###", "RRR...######/###......OOO");
  EXPECT_EQ(CommonestFailure(slot, {.kind = TileKind::kGuided}), "none");
  EXPECT_THAT(CommonestFailure(slot, {.kind = TileKind::kMagnets}),
              AllOf(StartsWith("step 2"), HasSubstr(": wedges")));
  EXPECT_THAT(CommonestFailure(DrawnPlan("moves: r", "##", "R..O"), {}), HasSubstr(": misplanned"));
}

TEST(Prediction, APartCountsInAnyRotationOnlyIfTilesCanTurn) {
  const Plan plan = DrawnPlan("moves: r", "#/#", "RB..OO");
  EXPECT_EQ(Predict(plan, {}, 3).succeeded, 3);
  EXPECT_EQ(Predict(plan, {.kind = TileKind::kGuided}, 3).succeeded, 0);
  EXPECT_FALSE(IsTarget(DrawnPlan("moves: r", "#./#./##", "R"), TileKind::kFree,
                        ShapeFromRows(".#/.#/##").cells));
}

TEST(Prediction, TheSameSeedGivesTheSameTrialAndAnotherSeedAnother) {
  const Plan plan = ParsePlan(ReleasedPlanOfT(), "T");
  for (const TileKind kind : {TileKind::kFree, TileKind::kMagnets}) {
    const TrialPlayer player(plan, {.kind = kind});
    const std::vector<TileStates> first = player.Play(7, 3).after_step;
    EXPECT_FALSE(player.Play(8, 3).after_step == first);
    EXPECT_FALSE(player.Play(7, 4).after_step == first);
    EXPECT_TRUE(TrialPlayer(plan, {.kind = kind}).Play(7, 3).after_step == first);
  }
}

TEST(Prediction, EveryTileStaysInTheChannelsUnderAnySettings) {
  for (int seed = 0; seed < SampleSize(30, 1000); ++seed) {
    Random random(seed);
    Plan plan{.moves = {Move::kDown, Move::kRight, Move::kUp, Move::kLeft}, .steps = 3};
    plan.board = RandomBoard(random, 6);
    const TrialSetup setup{.kind = static_cast<TileKind>(seed % 3),
                           .tile_mm = random.Uniform(0.3, 3),
                           .physics = {.clearance_tiles = random.Uniform(0.05, 0.4),
                                       .bevel_tiles = random.Uniform(0, 0.2),
                                       .drag_scatter_percent = random.Uniform(0, 50),
                                       .friction = random.Uniform(0, 1),
                                       .askew_deg = random.Uniform(-10, 10)}};
    const TrialPlayer player(plan, setup);
    const PhysicalTrial trial = player.Play(seed, 0);
    for (const TileState& tile : trial.after_step.back()) {
      EXPECT_FALSE(plan.board.IsWall(NearestCell(tile.at))) << seed << "\n" << FormatPlan(plan);
    }
    if (!trial.succeeded) {
      EXPECT_FALSE(ExplainFailure(player, seed, 0, trial).tiles.empty()) << seed;
    }
  }
}

TEST(Prediction, RefusesWhatIsBeyondTheModel) {
  Plan plan = ParsePlan(kBarPlan, "bar");
  EXPECT_THAT(RefusalOf([&] { Predict(plan, {.tile_mm = 25}); }),
              testing::HasSubstr("the coils begin at 63.75 mm"));
  plan.steps = kMaxPredictedSteps + 1;
  EXPECT_THAT(RefusalOf([&] { Predict(plan, {}); }), testing::HasSubstr("up to 2000 steps"));
}

TEST(PlanFile, KeepsTheKindOfTileAndWritesNoneForGuidedOnes) {
  Plan plan = ParsePlan(kBarPlan, "bar");
  EXPECT_EQ(plan.tile_kind, TileKind::kGuided);
  EXPECT_EQ(FormatPlan(plan), kBarPlan);
  for (const TileKind kind : {TileKind::kFree, TileKind::kMagnets}) {
    plan.tile_kind = kind;
    EXPECT_EQ(ParsePlan(FormatPlan(plan), "bar"), plan);
  }
  EXPECT_THAT(RefusalOf([] { DrawnPlan("tiles: round\nmoves: r", "", "R"); }),
              testing::HasSubstr("drawn:2: 'tiles' must be one of guided, free, magnets"));
}

}  // namespace
}  // namespace tiltd
