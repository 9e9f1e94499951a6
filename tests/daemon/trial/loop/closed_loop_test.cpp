// The verdicts and success rates of guided tiles, held against the virtual rig's ground truth.
#include <gmock/gmock.h>

#include <iostream>

#include "planner/model/simulator.hpp"
#include "tests/daemon/trial/loop/watched_run.hpp"

namespace tiltd {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;

struct TruthOfFrame {
  std::vector<Cell> cells;
  std::vector<Tile> tiles;
  double still_for_s = 0;
};

struct Audit {
  int steps = 0;
  int confirmed = 0;
  double slowest_s = 0;
  std::map<Cause, int> causes;
};

// Every confirmed step must have had each true tile in the cell that the simulator gives, or
// where the plan still succeeds from.
void AuditRun(const RunRequest& request, Audit& audit) {
  WatchedRun watched(request);
  std::map<double, TruthOfFrame> truth;
  watched.rig->on_frame = [&](World& world) {
    TruthOfFrame& frame = truth[world.time_s()];
    frame.still_for_s = world.particles().still_for_s();
    for (const Particle& particle : world.particles().truth()) {
      if (!particle.on_board) continue;
      frame.cells.push_back(particle.NearestCell());
      frame.tiles.push_back({particle.NearestCell(), particle.colour});
    }
    std::sort(frame.cells.begin(), frame.cells.end());
    std::sort(frame.tiles.begin(), frame.tiles.end());
  };
  ASSERT_EQ(watched.Execute().Finish(), RunFinished{});

  const Plan& plan = watched.run.plan;
  Simulator simulator(plan.board, plan.bonding);
  int deliveries = 0;
  for (const Event& event : watched.events) {
    const auto* step = std::get_if<StepFinished>(&event.body);
    if (step == nullptr) continue;
    if (step->step == 1) {
      simulator.Place(plan.board.tiles);
      deliveries = 0;
    }
    const std::vector<Tile> before = simulator.Tiles();
    std::vector<Cell> expected;
    const std::vector<Part> delivered = simulator.Step(step->move);
    for (const Tile& tile : simulator.Tiles()) expected.push_back(tile.cell);
    ++audit.steps;
    ++audit.causes[step->cause];
    if (step->cause != Cause::kNone) continue;
    ++audit.confirmed;
    const TruthOfFrame& frame = truth.at(event.time_s);
    deliveries += static_cast<int>(step->delivered.size());
    std::vector<Cell> found = frame.cells;
    std::vector<Tile> left = frame.tiles;
    for (const std::vector<Cell>& part : step->delivered) {
      std::erase_if(left,
                    [&](const Tile& tile) { return std::ranges::count(part, tile.cell) > 0; });
    }
    if (!std::ranges::equal(left, expected, {}, &Tile::cell)) {
      ASSERT_TRUE(StillSucceeds(plan, step->step, left, deliveries))
          << "trial " << step->trial << " step " << step->step;
      simulator.Place(left);
      continue;
    }
    // A rescue may have let a delivered part drop into the outlet already.
    for (const Part& part : delivered) {
      for (const Tile& tile : part) {
        const bool was_there = std::erase(found, tile.cell) == 1;
        EXPECT_TRUE(was_there || step->verdict == Verdict::kRescued) << "trial " << step->trial;
      }
    }
    ASSERT_EQ(found, expected) << "trial " << step->trial << " step " << step->step;
    if (step->verdict == Verdict::kConfirmed && before != simulator.Tiles()) {
      audit.slowest_s = std::max(audit.slowest_s, frame.still_for_s);
    }
  }
}

TEST(ClosedLoop, NeverConfirmsAWrongBoardAndConfirmsARightOneWithinFourFrames) {
  const std::vector<std::string> accidents = {
      "virtual.particles.stick_chance=0.1",  "virtual.particles.stick_hold_s=4",
      "virtual.particles.loss_chance=0.03",  "virtual.particles.wrong_bond_chance=0.3",
      "virtual.particles.knock_chance=0.03", "control.wiggles=1"};
  Audit audit;
  for (std::uint64_t seed = 1; audit.steps < SampleSize(300, 10'000); ++seed) {
    const bool two_colours = seed % 2 == 1;
    AuditRun({.plan_text = two_colours ? std::string(kTwoColourPlan) : GuidedColumn3Text(),
              .overrides = accidents,
              .trials = two_colours ? 25 : 8,
              .seed = seed},
             audit);
    ASSERT_FALSE(HasFatalFailure()) << "seed " << seed;
  }
  EXPECT_LE(audit.slowest_s * 60, 4);
  EXPECT_GT(audit.confirmed, audit.steps * 3 / 4);
  EXPECT_GT(audit.causes[Cause::kLostTile], 0);
  EXPECT_GT(audit.causes[Cause::kWrongBond], 0);
  std::cout << "virtual: " << audit.steps << " steps, " << audit.confirmed
            << " confirmed, the slowest " << audit.slowest_s * 60 << " frames after rest\n";
}

Tally Column3Tally(int trials, std::optional<double> open_loop_s,
                   std::vector<std::string> faults = {}) {
  WatchedRun watched({.plan_text = GuidedColumn3Text(),
                      .trials = trials,
                      .open_loop_s = open_loop_s,
                      .seed = 1,
                      .faults = std::move(faults)});
  EXPECT_EQ(watched.Execute().Finish(), RunFinished{});
  const Tally tally = watched.summary.tally;
  std::cout << "virtual: " << (open_loop_s ? std::to_string(*open_loop_s) + " s" : "closed loop")
            << ": " << Describe(tally) << ", " << tally.rig_seconds << " s\n";
  return tally;
}

TEST(ClosedLoop, TakesAtMostHalfTheTimeOfThreeSecondsAMove) {
  const int trials = SampleSize(10, 200);
  const Tally closed = Column3Tally(trials, std::nullopt);
  const Tally fixed = Column3Tally(trials, 3);
  EXPECT_EQ(fixed.succeeded, trials);
  EXPECT_EQ(closed.succeeded, trials);
  EXPECT_EQ(closed.rescued, 0);
  EXPECT_NEAR(fixed.rig_seconds, 12.0 * trials, 0.05 * trials);
  EXPECT_LE(closed.rig_seconds, fixed.rig_seconds / 2);
}

TEST(ClosedLoop, FixedTimingSucceedsEverLessOftenBelowThreeSeconds) {
  const int trials = SampleSize(16, 200);
  int more = trials + 1;
  for (const double seconds : {2.4, 2.0, 1.6, 1.0}) {
    const int succeeded = Column3Tally(trials, seconds).succeeded;
    EXPECT_LT(succeeded, more) << seconds << " s";
    more = succeeded;
  }
  EXPECT_EQ(more, 0);
}

TEST(ClosedLoop, RescuesStickyTrialsThatFixedTimingLoses) {
  const int trials = SampleSize(20, 200);
  const Tally closed = Column3Tally(trials, std::nullopt, {"sticky"});
  EXPECT_GE(closed.Rate(), 0.99);
  EXPECT_GT(closed.rescued, trials / 3);
  EXPECT_LE(Column3Tally(trials, 3, {"sticky"}).Rate(), 2.0 / 3);
}

TEST(ClosedLoop, ClimbsTheWholeLadderWithinTheLimitsBeforeCallingATileStuck) {
  WatchedRun watched(
      {.plan_text = GuidedColumn3Text(),
       .overrides = {"virtual.particles.stick_chance=1", "control.wiggles=2",
                     "virtual.particles.stick_hold_s=1e6", "control.stronger_gain=5"}});
  double peak_A = 0;
  watched.rig->on_frame = [&](World& world) { peak_A = std::max(peak_A, PeakTrueCurrent(world)); };
  const StepFinished step = watched.Execute().All<StepFinished>().at(0);
  std::vector<AttemptKind> kinds;
  for (const Attempt& attempt : step.attempts) kinds.push_back(attempt.kind);
  using enum AttemptKind;
  EXPECT_THAT(kinds,
              ElementsAre(kPush, kLonger, kStronger, kWiggle, kStronger, kWiggle, kStronger));
  EXPECT_EQ(step.cause, Cause::kStuck);
  EXPECT_THAT(step.unexpected, Contains(::testing::Field(&Cell::x, 4)));
  EXPECT_TRUE(std::filesystem::exists(watched.folder.path() / step.frame));
  EXPECT_GT(step.attempts[2].gradient_mT_m, step.attempts[0].gradient_mT_m);
  EXPECT_GT(peak_A, 2.8);
  EXPECT_LE(peak_A, watched.run.rig.mega.limits.coil_current_A);
}

TEST(ClosedLoop, BringsAKnockedBoardBackByADetour) {
  WatchedRun watched({.plan_text = "format: 1\nmoves: rd\nboard: |\n  ########\n  #......#\n"
                                   "  #.##.#.#\n  #R.....#\n  ######.#\n  ######.#\n  ########\n",
                      .overrides = {"virtual.particles.knock_chance=0.3"},
                      .trials = 30});
  int detours = 0;
  for (const StepFinished& step : watched.Execute().All<StepFinished>()) {
    if (step.attempts.back().kind != AttemptKind::kDetour || step.cause != Cause::kNone) continue;
    EXPECT_EQ(step.verdict, Verdict::kRescued);
    ++detours;
  }
  EXPECT_GT(detours, 0);
}

TEST(ClosedLoop, PartsThatStayInTheOutletDoNotDisturbTheVerdict) {
  WatchedRun watched({.plan_text = std::string(kTwoColourPlan),
                      .overrides = {"virtual.particles.operator_empties_outlet=false"},
                      .trials = 2});
  EXPECT_EQ(watched.Execute().summary.tally.succeeded, 2);
  EXPECT_EQ(watched.All<TrialFinished>().at(1).deliveries, 4);
}

TEST(ClosedLoop, PartsThatStayInTheOutletHideNoLossAndSpoilNoRescue) {
  const auto outcomes = [](const std::string& keeps_parts) {
    WatchedRun watched(
        {.plan_text = "format: 1\nmoves: r\ntarget: '#'\nboard: |\n"
                      "  ##########\n  #R......O#\n  #.########\n  ##########\n",
         .overrides = {"virtual.particles.outlet_keeps_parts=" + keeps_parts,
                       "virtual.particles.operator_empties_outlet=false",
                       "virtual.particles.loss_chance=0.35", "virtual.particles.stick_chance=0.4"},
         .trials = 12});
    std::vector<Cause> causes;
    for (const TrialFinished& trial : watched.Execute().All<TrialFinished>()) {
      causes.push_back(trial.cause);
    }
    return causes;
  };
  const std::vector<Cause> truth = outcomes("false");
  EXPECT_GT(std::ranges::count(truth, Cause::kLostTile), 1);
  EXPECT_GT(std::ranges::count(truth, Cause::kNone), 1);
  EXPECT_EQ(outcomes("true"), truth);
}

TEST(ClosedLoop, AMazeThatKeepsShiftingIsMentionedOnlyNowAndThen) {
  WatchedRun watched({.plan_text = GuidedColumn3Text()});
  watched.rig->retouch = [](Frame& frame) {
    const int rows = static_cast<int>(frame.index / 30 % 2) * 4;
    const cv::Mat upper = frame.image.rowRange(0, frame.image.rows - rows).clone();
    upper.copyTo(frame.image.rowRange(rows, frame.image.rows));
  };
  const int notices = static_cast<int>(std::ranges::count_if(
      watched.Execute().All<Waiting>(),
      [](const Waiting& waiting) { return waiting.message.find("shifted") != std::string::npos; }));
  EXPECT_GE(notices, 1);
  EXPECT_LE(notices, 1 + watched.events.back().time_s / 5);
}

RunRequest HandOverTheShaft(double until_s) {
  return {.plan_text = GuidedColumn3Text(),
          .overrides = {"virtual.optics.hand.from_s=1", "virtual.optics.hand.x=0.8",
                        "virtual.optics.hand.y=0.66", "control.view_timeout_s=4",
                        "virtual.optics.hand.until_s=" + std::to_string(until_s)}};
}

TEST(ClosedLoop, AStepWaitsWhileAHandHidesItsTiles) {
  WatchedRun watched(HandOverTheShaft(4));
  EXPECT_EQ(watched.Execute().summary.tally.succeeded, 1);
  EXPECT_GT(watched.All<StepFinished>().at(1).duration_s, 3);
  EXPECT_EQ(watched.All<Waiting>().at(0).reason, WaitReason::kView);
}

TEST(ClosedLoop, AStepThatStaysHiddenGetsNoVerdict) {
  WatchedRun watched(HandOverTheShaft(100));
  EXPECT_EQ(watched.Execute().All<StepFinished>().back().verdict, Verdict::kUnseen);
  EXPECT_EQ(watched.All<TrialFinished>().at(0).cause, Cause::kNoView);
}

TEST(ClosedLoop, FollowsAMirroredTurnedAndKnockedMaze) {
  WatchedRun watched(
      {.plan_text = GuidedColumn3Text(),
       .overrides = {"virtual.optics.mirror=true", "virtual.optics.turn_deg=92",
                     "virtual.optics.shift.at_s=1", "virtual.optics.shift.x_cells=0.8"},
       .trials = 2});
  EXPECT_EQ(watched.Execute().summary.tally.succeeded, 2) << watched.Finish().message;
}

}  // namespace
}  // namespace tiltd
