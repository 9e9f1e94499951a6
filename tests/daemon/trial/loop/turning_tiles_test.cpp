// Whole trials of free tiles and magnets, held against the virtual rig's ground truth.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <map>

#include "daemon/results/replay/replay.hpp"
#include "daemon/trial/control/field_sequencer.hpp"
#include "planner/factory/factory.hpp"
#include "tests/daemon/trial/loop/watched_run.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

// The tiles of each body that lies in the well, or wholly over it.
std::vector<std::vector<Particle>> BodiesInOutlet(const std::vector<Particle>& particles,
                                                  const Board& board) {
  std::map<int, std::vector<Particle>> bodies;
  for (const Particle& each : particles) {
    if (each.on_board || each.delivered) bodies[each.body].push_back(each);
  }
  std::vector<std::vector<Particle>> delivered;
  for (const auto& [body, tiles] : bodies) {
    const auto is_in = [&](const Particle& tile) { return board.IsOutlet(tile.NearestCell()); };
    if (std::ranges::all_of(tiles, is_in)) delivered.push_back(tiles);
  }
  return delivered;
}

bool HasShapeInSomeRotation(const std::vector<Particle>& body, const Shape& target) {
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Vec2 heading = Heading(body.front().angle_rad + quarter * kRightAngle_rad);
    std::vector<Cell> cells;
    for (const Particle& tile : body) {
      const Vec2 arm = ToVec2(tile.at - body.front().at) * (1.0 / kUnitsPerCell);
      cells.push_back(NearestCell(TurnedBack(arm, heading)));
    }
    if (MakeShape(cells) == target) return true;
  }
  return false;
}

bool HasTrulySucceeded(WatchedRun& watched) {
  const Plan& plan = watched.run.plan;
  const auto bodies = BodiesInOutlet(watched.rig->world().particles().truth(), plan.board);
  return std::ssize(bodies) == plan.copies && std::ranges::all_of(bodies, [&](const auto& body) {
           return HasShapeInSomeRotation(body, plan.target.value());
         });
}

// Makes the steps that the controller gave up on, each until the tiles truly rest.
void PlayTheRest(WatchedRun& watched, int steps_made) {
  constexpr double kRest_s = 0.2;
  constexpr double kLongestMove_s = 6;
  const RigSettings& rig = watched.run.rig;
  FieldSequencer field(rig.control, rig.mega, rig.field, rig.calibration);
  RigSession& session = watched.session;
  for (int step = steps_made + 1; step <= watched.run.plan.steps; ++step) {
    session.Arm();
    const Push push{watched.run.plan.MoveAt(step), rig.control.gradient_mT_m};
    const double start_s = session.Now();
    do {
      session.SetCurrents(field.Update(push, session.Now()));
      session.NextFrame();
    } while (!field.IsReady(session.Now()) ||
             (watched.rig->world().particles().still_for_s() < kRest_s &&
              session.Now() < start_s + kLongestMove_s));
  }
  session.Disarm();
}

struct TurningVerdicts {
  int trials = 0;
  int successes = 0;
  int false_successes = 0;
  int false_failures = 0;
  int without_verdict = 0;
  int good_without_verdict = 0;
};

// One trial. A failure is false if the plan succeeds all the same, once it is played to its end.
void JudgeTheJudge(const RunRequest& request, TurningVerdicts& count) {
  WatchedRun watched(request);
  const std::string where = fmt::format("--seed {} --tiles {} --set {}\n{}", request.seed,
                                        Word(watched.run.plan.tile_kind),
                                        fmt::join(request.overrides, " --set "), request.plan_text);
  ASSERT_EQ(watched.Execute().Finish(), RunFinished{}) << where;
  const TrialFinished trial = watched.All<TrialFinished>().at(0);
  PlayTheRest(watched, watched.All<StepFinished>().back().step);
  const bool is_good = HasTrulySucceeded(watched);
  const bool has_verdict = trial.cause != Cause::kNoView;
  ++count.trials;
  count.successes += trial.success ? 1 : 0;
  count.false_successes += trial.success && !is_good ? 1 : 0;
  count.false_failures += !trial.success && has_verdict && is_good ? 1 : 0;
  count.without_verdict += has_verdict ? 0 : 1;
  count.good_without_verdict += !has_verdict && is_good ? 1 : 0;
  EXPECT_TRUE(is_good || !trial.success) << where;
  if (is_good && !trial.success) {
    std::cout << fmt::format("A good trial ended as '{}' at step {}: {}", Name(trial.cause),
                             trial.failed_step, where);
  }

  Replayer replayer(watched.run.plan, watched.run.rig);
  for (const Event& event : watched.events) replayer.Add(event);
  const ReplayedStep* divergence = replayer.trial().FirstDivergence();
  if (has_verdict) {
    EXPECT_EQ(divergence != nullptr ? divergence->logged.step : 0, trial.failed_step) << where;
  }
}

// Mazes made for these tiles and mazes that are not, laid carelessly, with a few accidents.
RunRequest MixedRun(std::uint64_t seed) {
  Random random(seed);
  RunRequest request{.seed = seed};
  if (seed % 10 == 0) {
    request.plan_text = Column3Text();
  } else {
    FactoryRequest factory;
    factory.rules.copies = random.Between(1, 3);
    factory.effort = seed % 2 == 0 ? 0 : 0.02;
    factory.rules.tiles = seed % 3 == 0 ? TileKind::kGuided : TileKind::kFree;
    Plan plan = PlanFactory(RandomBlob(random, random.Between(1, 6)), factory).plan;
    plan.tile_kind = TileKind::kFree;
    request.plan_text = FormatPlan(plan);
  }
  const double per_push = 0.1 / ParsePlan(request.plan_text, "plan").steps;
  request.overrides = {"virtual.optics.width_px=200",
                       "virtual.optics.height_px=150",
                       "control.view_timeout_s=1",
                       fmt::format("virtual.physics.askew_deg={:.1f}", random.Uniform(-2, 2)),
                       fmt::format("virtual.physics.offset_x_mm={:.1f}", random.Uniform(-3, 3)),
                       fmt::format("virtual.physics.offset_y_mm={:.1f}", random.Uniform(-3, 3)),
                       fmt::format("virtual.particles.loss_chance={:.4f}", per_push),
                       fmt::format("virtual.particles.knock_chance={:.4f}", per_push)};
  return request;
}

TEST(TurningTiles, NoSuccessIsFalseAndHardlyAFailure) {
  TurningVerdicts count;
  const char* first = std::getenv("TILTD_FIRST_SEED");
  for (std::uint64_t seed = first != nullptr ? std::stoull(first) : 1;
       count.trials < SampleSize(100, 2000) && !HasFatalFailure(); ++seed) {
    JudgeTheJudge(MixedRun(seed), count);
  }
  std::cout << fmt::format(
      "virtual: {} trials, {} successes, {} of them false; {} false failures; {} without a "
      "verdict, {} of them good\n",
      count.trials, count.successes, count.false_successes, count.false_failures,
      count.without_verdict, count.good_without_verdict);
  EXPECT_GT(count.successes, count.trials / 2);
  EXPECT_LT(count.successes, count.trials * 9 / 10);
  EXPECT_LT(count.false_failures, 0.01 * count.trials);
  EXPECT_LT(count.good_without_verdict, 0.02 * count.trials);
}

Tally TallyOfMagnets(std::vector<std::string> overrides, int trials) {
  WatchedRun watched(
      {.plan_text = Column3Text(), .overrides = std::move(overrides), .trials = trials, .seed = 1});
  EXPECT_EQ(watched.Execute().Finish(), RunFinished{});
  std::cout << fmt::format("virtual: {}: {}\n", fmt::join(watched.run.start.overrides.value(), " "),
                           Describe(watched.summary.tally));
  return watched.summary.tally;
}

TEST(TurningTiles, ThePapersExperimentSucceeds) {
  EXPECT_GE(TallyOfMagnets({}, SampleSize(10, 200)).Rate(), 0.99);
}

TEST(TurningTiles, ItDoesSoInAMazeThatLiesAskewAndOffCentre) {
  for (const char* askew : {"askew_deg=3", "askew_deg=-3"}) {
    for (const char* offset :
         {"offset_x_mm=5", "offset_x_mm=-5", "offset_y_mm=5", "offset_y_mm=-5"}) {
      const std::string section = "virtual.physics.";
      EXPECT_GE(TallyOfMagnets({section + askew, section + offset}, SampleSize(2, 50)).Rate(), 0.95)
          << askew << ", " << offset;
    }
  }
}

TEST(TurningTiles, TheDefaultPlansOfTheExamplesSucceed) {
  for (const std::string shape : {"u", "ring"}) {
    const TemporaryFolder folder;
    const std::string drawing = SourcePath("config/examples/" + shape + ".txt");
    ASSERT_EQ(RunTiltd({"plan", drawing, "--copies", "4", "-o", folder / "plan.yaml"}).status, 0);
    WatchedRun watched({.plan_text = ReadText(folder / "plan.yaml", kMaxPlanBytes),
                        .trials = SampleSize(20, 100),
                        .seed = 1});
    EXPECT_GE(watched.Execute().summary.tally.Rate(), 0.95) << shape;
  }
}

TEST(TurningTiles, LeaningAndSwingingEachSaveTrialsThatWaitingLoses) {
  const auto successes = [](const std::string& lean_deg, const std::string& recovery) {
    return TallyOfMagnets({"virtual.physics.askew_deg=-3", "virtual.physics.offset_y_mm=5",
                           "virtual.optics.width_px=200", "virtual.optics.height_px=150",
                           "control.steering.lean_deg=" + lean_deg, "control.recovery=" + recovery},
                          8)
        .succeeded;
  };
  EXPECT_LE(successes("0", "false"), 3);
  EXPECT_GE(successes("5", "false"), 7);
  EXPECT_GE(successes("0", "true"), 7);
}

TEST(TurningTiles, ASwingJoinsPiecesThatLandOutOfLine) {
  // The red tile falls far, and the askew pull takes it off the wall.
  constexpr const char* kLongDrop = R"(format: 1
tiles: free
moves: dl
steps: 1
board: |
  ######
  #...R#
  #....#
  #....#
  #....#
  #....#
  #....#
  #....#
  #....#
  #....#
  #....#
  #...B#
  ######
)";
  const auto joins = [&](const std::string& swing_deg) {
    WatchedRun watched({.plan_text = kLongDrop,
                        .overrides = {"virtual.physics.askew_deg=2", "control.steering.lean_deg=0",
                                      "control.steering.swing_deg=" + swing_deg},
                        .seed = 1});
    watched.Execute();
    const std::vector<Particle> tiles = watched.rig->world().particles().truth();
    return tiles.at(0).body == tiles.at(1).body;
  };
  EXPECT_FALSE(joins("0"));
  EXPECT_TRUE(joins("30"));
}

TEST(TurningTiles, TheLogKeepsEachTilesAngle) {
  WatchedRun watched({.plan_text = Column3Text(), .trials = 3, .seed = 1});
  std::map<double, std::vector<Particle>> truth;
  watched.rig->on_frame = [&](World& world) { truth[world.time_s()] = world.particles().truth(); };
  int turned = 0;
  for (const Event& event : watched.Execute().events) {
    const auto* step = std::get_if<StepFinished>(&event.body);
    if (step == nullptr) continue;
    for (const LoggedTile& tile : step->observed) {
      const Particle nearest =
          std::ranges::min(truth.at(event.time_s), {}, [&](const Particle& each) {
            return Length(ToVec2(each.at) * (1.0 / kUnitsPerCell) - Vec2{tile.x, tile.y});
          });
      const double true_deg = std::remainder(nearest.angle_rad / kDegree_rad, 90);
      EXPECT_NEAR(tile.angle_deg.value_or(90), true_deg, 5);
      turned += std::abs(true_deg) > 5 ? 1 : 0;
    }
  }
  EXPECT_GT(turned, 0);
}

RunRequest RunOfKind(TileKind kind, const std::string& fault, std::vector<std::string> overrides) {
  overrides.insert(overrides.end(),
                   {"virtual.optics.width_px=200", "virtual.optics.height_px=150"});
  RunRequest request{
      .plan_text = kind == TileKind::kFree ? std::string(kTwoColourPlan) : Column3Text(),
      .overrides = std::move(overrides),
      .trials = 2,
      .seed = 1,
      .faults = {fault}};
  request.tile_kind = kind;
  return request;
}

TEST(TurningTiles, EveryFaultOfTheRigEndsWithNoCurrent) {
  for (const TileKind kind : {TileKind::kFree, TileKind::kMagnets}) {
    for (const char* fault : {"link-cut", "camera-stall", "estop", "board-reset"}) {
      WatchedRun watched(RunOfKind(kind, fault, {}));
      EXPECT_EQ(watched.Execute().Finish().end, RunEnd::kFault) << fault;
      World& world = watched.rig->world();
      for (const double until_s = world.time_s() + 1; world.time_s() < until_s;) world.Tick();
      EXPECT_LT(PeakTrueCurrent(world), 0.01) << fault;
    }
  }
}

TEST(TurningTiles, EveryAccidentOfTheTilesShowsForWhatItIs) {
  const auto causes = [](const RunRequest& request) {
    std::vector<Cause> all;
    WatchedRun watched(request);
    for (const TrialFinished& trial : watched.Execute().All<TrialFinished>())
      all.push_back(trial.cause);
    return all;
  };
  using ::testing::AllOf;
  using ::testing::Contains;
  using ::testing::Each;
  using ::testing::Not;
  for (const TileKind kind : {TileKind::kFree, TileKind::kMagnets}) {
    SCOPED_TRACE(Word(kind));
    EXPECT_THAT(causes(RunOfKind(kind, "lost-tile", {"virtual.particles.loss_chance=1"})),
                Each(Cause::kLostTile));
    RunRequest spoiled = RunOfKind(kind, "wrong-bond", {"virtual.particles.wrong_bond_chance=1"});
    spoiled.trials = 4;
    EXPECT_THAT(causes(spoiled), Contains(Cause::kWrongBond));
    EXPECT_THAT(causes(RunOfKind(
                    kind, "sticky",
                    {"virtual.particles.stick_chance=1", "virtual.particles.stick_hold_s=1e6"})),
                AllOf(Contains(Cause::kStuck), Not(Contains(Cause::kNone))));
    WatchedRun sticky(RunOfKind(kind, "sticky", {}));
    EXPECT_GT(sticky.Execute().summary.tally.rescued, 0);

    const auto places = [&](const char* chance) {
      WatchedRun watched(
          RunOfKind(kind, "knocks", {fmt::format("virtual.particles.knock_chance={}", chance)}));
      std::vector<Cell> cells;
      for (const StepFinished& step : watched.Execute().All<StepFinished>()) {
        for (const LoggedTile& tile : step.observed) cells.push_back(NearestCell(tile));
      }
      return cells;
    };
    EXPECT_NE(places("1"), places("0"));
  }
}

void ExpectLossesBesideAHeapToShow(const std::string& target_and_board) {
  WatchedRun watched({.plan_text = "format: 1\ntiles: free\nmoves: r\n" + target_and_board +
                                   "  ##########\n  #.######.#\n  #........#\n  ##########\n",
                      .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                                    "virtual.particles.operator_empties_outlet=false",
                                    "virtual.particles.loss_chance=0.4"},
                      .trials = SampleSize(30, 300),
                      .seed = 1});
  std::map<double, bool> is_whole;
  watched.rig->on_frame = [&](World& world) {
    is_whole[world.time_s()] =
        std::ranges::all_of(world.particles().truth(),
                            [](const Particle& each) { return each.on_board || each.delivered; });
  };
  int lost = 0;
  for (const Event& event : watched.Execute().events) {
    const auto* step = std::get_if<StepFinished>(&event.body);
    if (step == nullptr) continue;
    EXPECT_EQ(step->cause == Cause::kNone, is_whole.at(event.time_s)) << "trial " << step->trial;
    lost += is_whole.at(event.time_s) ? 0 : 1;
  }
  EXPECT_GT(lost, 3);
  EXPECT_GT(watched.summary.tally.succeeded, 3);
}

TEST(TurningTiles, ATileLostBesideEarlierPartsIsNeverCounted) {
  ExpectLossesBesideAHeapToShow(
      "target: |\n  #\n  #\nboard: |\n  ##########\n  #RO#######\n  #BO#######\n");
  ExpectLossesBesideAHeapToShow("target: '###'\nboard: |\n  ##########\n  #RBROOO###\n");
}

TEST(TurningTiles, OneTileOnItsWayIsNotTakenForTheTwoThatItWas) {
  TurningVerdicts count;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    JudgeTheJudge({.plan_text = "format: 1\ntiles: free\nmoves: r\ntarget: '##'\nboard: |\n"
                                "  ########\n  #.##.###\n  #.##.###\n  #RB..OO#\n  ########\n",
                   .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                                 "virtual.particles.loss_chance=1"},
                   .seed = seed},
                  count);
  }
  EXPECT_EQ(count.successes + count.without_verdict, 0);
}

TEST(TurningTiles, CanBeTiltedByHand) {
  RunRequest request{.plan_text = std::string(kTwoColourPlan), .overrides = {"control.drive=hand"}};
  request.tile_kind = TileKind::kFree;
  EXPECT_EQ(WatchedRun(request).Execute().summary.tally.succeeded, 1);
}

}  // namespace
}  // namespace tiltd
