// Whole trials against the ground truth, with earlier parts in the outlet and a poor view.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <map>

#include "daemon/results/replay/replay.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/shapes/shape_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/daemon/trial/loop/watched_run.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

using ::testing::HasSubstr;

// What is truly there, at a moment when the tiles are at rest.
struct TrueState {
  std::vector<Cell> undelivered;
  int good_parts = 0;
  int other_parts = 0;

  bool operator==(const TrueState&) const = default;
};

TrueState TrueStateOf(const std::vector<Particle>& particles, const Plan& plan) {
  std::map<int, Part> bodies;
  for (const Particle& each : particles) {
    if (each.on_board || each.delivered) bodies[each.body].push_back({each.NearestCell()});
  }
  TrueState state;
  for (auto& [body, part] : bodies) {
    std::sort(part.begin(), part.end());
    const auto is_on_outlet = [&](const Tile& tile) { return plan.board.IsOutlet(tile.cell); };
    if (std::ranges::all_of(part, is_on_outlet)) {
      ++(ShapeOf(part) == plan.target ? state.good_parts : state.other_parts);
      continue;
    }
    for (const Tile& tile : part) state.undelivered.push_back(tile.cell);
  }
  std::sort(state.undelivered.begin(), state.undelivered.end());
  return state;
}

TrueState PlannedState(const Plan& plan, int steps) {
  Simulator simulator(plan.board, plan.bonding);
  TrueState state;
  for (int step = 1; step <= steps; ++step) {
    state.good_parts += static_cast<int>(simulator.Step(plan.MoveAt(step)).size());
  }
  for (const Tile& tile : simulator.Tiles()) state.undelivered.push_back(tile.cell);
  return state;
}

struct VerdictCount {
  int trials = 0;
  int successes = 0;
  int false_successes = 0;
  int given_up_while_right = 0;  // Each might have gone on to succeed.
  int false_failures = 0;
  int without_verdict = 0;
};

void CountVerdicts(const RunRequest& request, VerdictCount& count) {
  WatchedRun watched(request);
  const Plan& plan = watched.run.plan;
  std::map<double, std::vector<Particle>> truth;
  watched.rig->on_frame = [&](World& world) { truth[world.time_s()] = world.particles().truth(); };
  watched.Execute();

  Replayer replayer(plan, watched.run.rig);
  bool is_right = false;
  for (const Event& event : watched.events) {
    replayer.Add(event);
    if (const auto* step = std::get_if<StepFinished>(&event.body)) {
      is_right = TrueStateOf(truth.at(event.time_s), plan) == PlannedState(plan, step->step);
    }
    const auto* trial = std::get_if<TrialFinished>(&event.body);
    if (trial == nullptr) continue;
    const bool has_verdict = trial->cause != Cause::kNoView;
    ++count.trials;
    count.successes += trial->success ? 1 : 0;
    count.false_successes += trial->success && !is_right ? 1 : 0;
    count.given_up_while_right += !trial->success && is_right ? 1 : 0;
    count.false_failures += !trial->success && is_right && has_verdict ? 1 : 0;
    count.without_verdict += has_verdict ? 0 : 1;
    const std::string where =
        fmt::format("trial {}, seed {}, --set {}\n{}", trial->trial, request.seed,
                    fmt::join(request.overrides, " --set "), request.plan_text);
    EXPECT_TRUE(is_right || !trial->success) << where;
    EXPECT_TRUE(!trial->success || replayer.trial().FirstDivergence() == nullptr) << where;
  }
}

std::string FactoryFor(const Shape& shape, int copies, double effort = 0.02) {
  FactoryRequest request;
  request.rules.copies = copies;
  request.effort = effort;
  return FormatPlan(PlanFactory(shape, request).plan);
}

constexpr std::string_view kOneLanePlan = R"(format: 1
moves: r
target: '#'
board: |
  ######################
  #R..................O#
  #.####################
  #.####################
  #.####################
  #.####################
  #.####################
  #.####################
  #.####################
  #....................#
  ######################
)";

// Small plans, most of which drop several parts on the same cells, from right beside them.
RunRequest RunWithAccidents(std::uint64_t seed, int trials) {
  Random random(seed);
  RunRequest request{.trials = trials, .seed = seed};
  const int kind = static_cast<int>(seed % 8);
  if (kind < 2) {
    request.plan_text = kind == 0 ? kOneLanePlan : kTwoColourPlan;
  } else {
    request.plan_text = FactoryFor(RandomBlob(random, random.Between(1, 6)), random.Between(1, 3),
                                   kind == 2 ? 0 : 0.02);
  }
  const double per_push = 1.0 / ParsePlan(request.plan_text, "plan").steps;
  request.overrides = {
      "virtual.optics.width_px=200",
      "virtual.optics.height_px=150",
      "control.view_timeout_s=1",
      fmt::format("virtual.particles.operator_empties_outlet={}", random.Chance(0.3)),
      fmt::format("virtual.particles.loss_chance={}", random.Uniform(0, 0.6) * per_push),
      fmt::format("virtual.particles.knock_chance={}", random.Uniform(0, 0.6) * per_push)};
  return request;
}

// Half of the hands and glare are aimed at the outlet and the way into it.
void SpoilTheView(RunRequest& request) {
  Random random(request.seed, 1);
  const Board board = ParsePlan(request.plan_text, "plan").board;
  const int outlet =
      static_cast<int>(std::ranges::find(board.ground, Ground::kOutlet) - board.ground.begin());
  const auto place = [&](std::string_view thing) {
    const auto set = [&request, thing](std::string_view key, double value) {
      request.overrides.push_back(fmt::format("virtual.optics.{}.{}={}", thing, key, value));
    };
    const bool is_aimed = random.Chance(0.5);
    const auto share = [&](int cell, int cells) {
      return is_aimed ? std::clamp((cell + random.Uniform(-2, 3)) / cells, 0.0, 1.0)
                      : random.Uniform();
    };
    set("x", share(outlet % board.width, board.width));
    set("y", share(outlet / board.width, board.height));
    set("radius_cells", random.Uniform(0.6, 2.5));
    return set;
  };
  const int kind = random.Between(0, 2);
  if (kind != 0) {
    const auto set = place("hand");
    const double from_s = random.Chance(0.4) ? 0 : random.Uniform(1, 15);
    set("from_s", from_s);
    set("until_s", from_s + (random.Chance(0.5) ? 1e5 : random.Uniform(0.2, 8)));
    set("level", random.Chance(0.5) ? 95 : random.Between(20, 240));
  }
  if (kind != 1) place("glare")("strength", random.Uniform(40, 400));
}

void Print(const VerdictCount& count) {
  std::cout << fmt::format(
      "virtual: {} trials, {} successes, {} of them false; {} without a verdict; {} given up while "
      "all was well, {} of them called failures\n",
      count.trials, count.successes, count.false_successes, count.without_verdict,
      count.given_up_while_right, count.false_failures);
}

TEST(TrueVerdicts, InAClearViewNoSuccessIsFalseAndNearlyAllAreCounted) {
  VerdictCount count;
  for (std::uint64_t seed = 1; count.trials < SampleSize(120, 2500); ++seed) {
    CountVerdicts(RunWithAccidents(seed, 8), count);
  }
  Print(count);
  EXPECT_GT(count.successes, count.trials / 2);
  EXPECT_LT(count.successes, count.trials * 9 / 10);
  EXPECT_GE(count.successes, 0.99 * (count.successes + count.given_up_while_right));
}

TEST(TrueVerdicts, UnderHandsAndGlareNoSuccessIsFalse) {
  VerdictCount count;
  for (std::uint64_t seed = 10'000; count.trials < SampleSize(120, 5000); ++seed) {
    RunRequest request = RunWithAccidents(seed, 6);
    request.overrides.emplace_back("control.load_timeout_s=4");
    SpoilTheView(request);
    CountVerdicts(request, count);
  }
  Print(count);
  EXPECT_GT(count.successes, count.trials / 5);
  EXPECT_GT(count.without_verdict, 0);
  // Glare stays, so it may spoil all six trials of a run.
  EXPECT_LE(count.false_failures, 6 + 0.02 * count.trials);
}

TEST(TrueVerdicts, AFingerElsewhereAndAnEarlierPartDoNotHideALostTile) {
  for (const std::string empties : {"true", "false"}) {
    VerdictCount count;
    CountVerdicts({.plan_text = std::string(kOneLanePlan),
                   .overrides = {"virtual.particles.loss_chance=0.5",
                                 "virtual.particles.operator_empties_outlet=" + empties,
                                 "virtual.optics.hand.until_s=100000", "virtual.optics.hand.x=0.95",
                                 "virtual.optics.hand.y=0.9", "virtual.optics.hand.radius_cells=1",
                                 "control.view_timeout_s=1"},
                   .trials = 20,
                   .seed = 1},
                  count);
    EXPECT_EQ(count.successes, 10);
    EXPECT_EQ(count.given_up_while_right, 0);
  }
}

TEST(TrueVerdicts, ABarThatHasLostAnEndTileDoesNotPassForWhole) {
  constexpr const char* kShortRunUp = R"(format: 1
moves: l
target: '##'
board: |
  ########
  #OO..RB#
  ###.##.#
  ###.##.#
  ########
)";
  VerdictCount count;
  CountVerdicts({.plan_text = kShortRunUp,
                 .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                               "virtual.particles.operator_empties_outlet=false",
                               "virtual.particles.loss_chance=0.5"},
                 .trials = SampleSize(40, 300),
                 .seed = 1},
                count);
  Print(count);
  EXPECT_GT(count.successes, count.trials / 5);
  EXPECT_LT(count.successes, count.trials);
}

TEST(TrueVerdicts, OnePartIsNeverCountedForTwo) {
  VerdictCount count;
  CountVerdicts({.plan_text = R"(format: 1
moves: rd
copies: 3
target: '#'
board: |
  ################
  #R..........O###
  ################
  ##R###R####....#
  ##.###.####.####
  ##.###.####.####
  ##.###.####.####
  ##O###O####.####
  ################
)",
                 .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                               "virtual.particles.loss_chance=0.4"},
                 .trials = 20,
                 .seed = 1},
                count);
  EXPECT_EQ(count.successes, 6);
}

TEST(TrueVerdicts, AnEarlierPartDoesNotVouchForOneThatComesApartInTheOutlet) {
  VerdictCount count;
  CountVerdicts({.plan_text = R"(format: 1
moves: r
target: |
  #
  #
board: |
  ################
  #R...O##########
  #B...OOOO#######
  ################
  #.#########....#
  #.#########.####
  #...........####
  ################
)",
                 .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                               "virtual.particles.wrong_bond_chance=0.4",
                               "virtual.particles.operator_empties_outlet=false"},
                 .trials = 10,
                 .seed = 2},
                count);
  EXPECT_GT(count.successes, 0);
  EXPECT_LT(count.successes, count.trials);
}

TEST(TrueVerdicts, GlareThatFlickersBesideTheOutletIsNotTakenForALostTile) {
  RunRequest request = RunWithAccidents(10'976, 6);
  SpoilTheView(request);
  VerdictCount count;
  CountVerdicts(request, count);
  EXPECT_EQ(count.trials, 6);
  EXPECT_EQ(count.false_successes, 0);
}

TEST(TrueVerdicts, APartBesideTheOutletIsFollowedWhenItSticksOrTheCameraIsSlow) {
  for (const char* setting : {"virtual.particles.stick_chance=0.3", "virtual.fps=30"}) {
    VerdictCount count;
    for (const Shape& shape : {RectangleShape(1, 1), RectangleShape(2, 1), RectangleShape(2, 2)}) {
      CountVerdicts({.plan_text = FactoryFor(shape, 3),
                     .overrides = {"virtual.optics.width_px=200", "virtual.optics.height_px=150",
                                   "virtual.particles.loss_chance=0.04", setting},
                     .trials = SampleSize(5, 100),
                     .seed = 1},
                    count);
    }
    std::cout << setting << ", ";
    Print(count);
    EXPECT_GE(count.successes, 0.97 * (count.successes + count.given_up_while_right)) << setting;
    EXPECT_GT(count.successes, count.trials / 3) << setting;
  }
}

// A finger lies across the last cells of the lane from just after the first of two trials.
RunRequest FingerBeforeTheOutlet(double seconds) {
  RunRequest request{
      .plan_text = std::string(kOneLanePlan),
      .overrides = {"virtual.particles.operator_empties_outlet=false", "control.view_timeout_s=4"},
      .trials = 2,
      .seed = 1};
  double from_s = 0;
  WatchedRun clear(request);
  for (const Event& event : clear.Execute().events) {
    if (std::holds_alternative<StepFinished>(event.body) && from_s == 0) from_s = event.time_s;
  }
  for (const std::string& setting :
       {fmt::format("from_s={}", from_s + 0.02), fmt::format("until_s={}", from_s + seconds),
        std::string("x=0.8"), std::string("y=0.14"), std::string("radius_cells=1")}) {
    request.overrides.push_back("virtual.optics.hand." + setting);
  }
  return request;
}

TEST(TrueVerdicts, ADeliveryWaitsUntilTheOperatorHasClearedItsWay) {
  WatchedRun watched(FingerBeforeTheOutlet(3));
  EXPECT_EQ(watched.Execute().summary.tally.succeeded, 2);
  EXPECT_THAT(watched.All<Waiting>().at(0).message, HasSubstr("empty the outlet"));
}

TEST(TrueVerdicts, APartThatLandsUnseenOnAnEarlierOneGetsNoVerdict) {
  WatchedRun watched(FingerBeforeTheOutlet(7));
  EXPECT_EQ(watched.Execute().All<StepFinished>().at(1).verdict, Verdict::kUnseen);
  EXPECT_THAT(watched.All<StepFinished>().at(1).delivered, ::testing::IsEmpty());
  EXPECT_THAT(watched.All<Waiting>().back().message, HasSubstr("may be an earlier one"));
}

TEST(TrueVerdicts, ReplayDoubtsAPartThatWasNeitherNewNorFollowed) {
  WatchedRun watched({.plan_text = std::string(kOneLanePlan),
                      .overrides = {"virtual.particles.operator_empties_outlet=false"},
                      .trials = 2});
  StepFinished step = watched.Execute().All<StepFinished>().at(1);
  const std::vector<Cell> outlet = {{20, 1}};
  EXPECT_EQ(step.arrivals, (std::vector<Arrival>{{outlet, true}}));
  const auto diverges = [&](const StepFinished& logged) {
    Replayer replayer(watched.run.plan, watched.run.rig);
    replayer.Add({0, logged});
    return replayer.trial().FirstDivergence() != nullptr;
  };
  EXPECT_FALSE(diverges(step));
  step.arrivals = {{outlet, false}};
  EXPECT_TRUE(diverges(step));
}

TEST(TrueVerdicts, PartsThatPileUpInTheOutletAreNotTakenForAHand) {
  for (const auto& [shape, copies] :
       {std::pair(ReadShapeFile(SourcePath("config/examples/convex-14.txt")), 8),
        std::pair(RectangleShape(4, 4), 3)}) {
    WatchedRun watched({.plan_text = FactoryFor(shape, copies),
                        .overrides = {"virtual.particles.operator_empties_outlet=false"},
                        .trials = 2});
    EXPECT_EQ(watched.Execute().summary.tally.succeeded, 2) << copies;
  }
}

}  // namespace
}  // namespace tiltd
