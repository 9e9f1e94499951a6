// How often planned mazes work as cut, in the physical model. With TILTD_SOAK=1 every row is whole.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cmath>
#include <ctime>
#include <map>
#include <numeric>

#include "planner/files/cutter/thin_walls.hpp"
#include "planner/physics/prediction.hpp"
#include "tests/bench/table.hpp"
#include "tests/planner/factory/usual_request.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

constexpr std::uint64_t kJudgingSeed = 4711;  // Not the planner's.
constexpr int kJudgingTrials = 20;

struct TimedPlan {
  Plan plan;
  double cpu_s = 0;
};

TimedPlan PlanTimed(const Shape& shape, const FactoryRequest& request) {
  const std::clock_t start = std::clock();
  Plan plan = PlanFactory(shape, request).plan;
  return {std::move(plan), static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC};
}

// Several rows share these.
const TimedPlan& UsualPlan(const Shape& shape) {
  static std::map<std::string, TimedPlan> plans;
  TimedPlan& timed = plans[RowsOf(shape)];
  if (!timed.plan.target) timed = PlanTimed(shape, UsualRequest());
  return timed;
}

double SuccessPercent(const Plan& plan, const PhysicsSettings& physics = {},
                      int trials = kJudgingTrials) {
  const TrialSetup setup{.kind = plan.tile_kind, .physics = physics};
  return 100.0 * Predict(plan, setup, trials, kJudgingSeed).succeeded / trials;
}

struct SuccessRates {
  std::vector<double> percent;
  double slowest_cpu_s = 0;
  double total_cpu_s = 0;

  void Add(const TimedPlan& timed, int trials = kJudgingTrials) {
    percent.push_back(SuccessPercent(timed.plan, {}, trials));
    slowest_cpu_s = std::max(slowest_cpu_s, timed.cpu_s);
    total_cpu_s += timed.cpu_s;
    fmt::print(stderr, "{} {}x{} {:.0f}% {:.1f} s\n", RowsOf(timed.plan.target.value()),
               timed.plan.board.width, timed.plan.board.height, percent.back(), timed.cpu_s);
  }
  [[nodiscard]] double Mean() const {
    return std::reduce(percent.begin(), percent.end()) / std::ssize(percent);
  }
  [[nodiscard]] std::string Text() const {
    return fmt::format("mean {:.1f}% over {} shapes, from {:.0f}% to {:.0f}%; {:.1f} CPU-s a plan",
                       Mean(), percent.size(), std::ranges::min(percent), std::ranges::max(percent),
                       total_cpu_s / std::ssize(percent));
  }
};

void ReportMaking(const std::string& which, const std::vector<Shape>& shapes) {
  int plans = 0;
  int sound = 0;
  std::size_t most_islands = 0;
  for (const Shape& shape : shapes) {
    if (shape.cells.size() > 8) continue;
    const Board& board = UsualPlan(shape).plan.board;
    const auto [shorter, longer] = std::minmax(board.width, board.height);
    const bool is_thick = FindThinWalls(board, {}, kDefaultMinWallThickness_mm).cells == 0;
    ++plans;
    sound += is_thick && shorter <= 86 && longer <= 124 ? 1 : 0;
    most_islands = std::max(most_islands, FindIslands(board).size());
  }
  ReportRow({"Default plans of " + which, "no thin wall, within 43×62 mm",
             fmt::format("{} of {}; at most {} islands", sound, plans, most_islands),
             sound == plans});
}

void FreeSmallShapes(benchmark::State& state) {
  const std::vector<Shape> shapes = SmallPolyominoes(SampleSize(24, 307));
  SuccessRates rates;
  while (state.KeepRunning()) {
    for (const Shape& shape : shapes) rates.Add(UsualPlan(shape));
  }
  ReportRow({"Free tiles, polyominoes of up to 6 tiles (simulated)", "mean 90%, none under 60%",
             rates.Text(), rates.Mean() >= 90 && std::ranges::min(rates.percent) >= 60});
  ReportMaking("up to 6 tiles", shapes);
}
BENCHMARK(FreeSmallShapes)->Iterations(1)->Unit(benchmark::kSecond);

void FreeSmallShapesForSuccess(benchmark::State& state) {
  FactoryRequest request = UsualRequest();
  request.goal = FactoryGoal::kSuccess;
  SuccessRates rates;
  while (state.KeepRunning()) {
    for (const Shape& shape : SmallPolyominoes(SampleSize(24, 307))) {
      rates.Add(PlanTimed(shape, request));
    }
  }
  ReportRow({"The same with `--optimize success`", "mean 97%", rates.Text(), rates.Mean() >= 97});
}
BENCHMARK(FreeSmallShapesForSuccess)->Iterations(1)->Unit(benchmark::kSecond);

void FreeMiddlingShapes(benchmark::State& state) {
  const std::vector<Shape> shapes = MiddlingShapes(SampleSize(32, 100));
  SuccessRates rates;
  while (state.KeepRunning()) {
    for (const Shape& shape : shapes) rates.Add(UsualPlan(shape));
  }
  ReportRow({"Free tiles, random shapes of 7 to 14 tiles (simulated)", "mean 80%", rates.Text(),
             rates.Mean() >= 80});
  ReportRow({"Planning those", "20 CPU-s, which is 10 s on 2 cores",
             fmt::format("at most {:.1f} CPU-s", rates.slowest_cpu_s), rates.slowest_cpu_s <= 20});
  ReportMaking("7 and 8 tiles", shapes);
}
BENCHMARK(FreeMiddlingShapes)->Iterations(1)->Unit(benchmark::kSecond);

void FreeAreaAgainstGuided(benchmark::State& state) {
  std::vector<double> logs;
  while (state.KeepRunning()) {
    for (const Shape& shape : SmallPolyominoes(SampleSize(24, 307))) {
      const Plan guided = PlanFactory(shape, UsualRequest(TileKind::kGuided)).plan;
      logs.push_back(
          std::log(1.0 * UsualPlan(shape).plan.board.ground.size() / guided.board.ground.size()));
    }
  }
  const double mean = std::exp(std::reduce(logs.begin(), logs.end()) / std::ssize(logs));
  ReportRow({"Area for free tiles against guided ones, with equal walls", "geometric mean 2×",
             fmt::format("{:.2f}× over {} shapes, from {:.2f}× to {:.2f}×", mean, logs.size(),
                         std::exp(std::ranges::min(logs)), std::exp(std::ranges::max(logs))),
             mean <= 2});
}
BENCHMARK(FreeAreaAgainstGuided)->Iterations(1)->Unit(benchmark::kSecond);

void FreeInOtherPhysics(benchmark::State& state) {
  const std::vector<std::pair<std::string, PhysicsSettings>> variations = {
      {"friction halved", {.friction = 0.15}},
      {"friction raised by half", {.friction = 0.45}},
      {"drag scatter halved", {.drag_scatter_percent = 7.5}},
      {"drag scatter raised by half", {.drag_scatter_percent = 22.5}},
      {"bevels halved", {.bevel_tiles = 0.05}},
      {"bevels raised by half", {.bevel_tiles = 0.15}},
      {"the maze 2° askew", {.askew_deg = 2}},
      {"the pull converging twice as fast", {.convergence_deg_per_mm = 1.06}}};
  const std::vector<Shape> shapes = SmallPolyominoes(SampleSize(24, 307));
  const int trials = SampleSize(10, kJudgingTrials);
  const auto mean = [&](const PhysicsSettings& physics) {
    double sum = 0;
    for (const Shape& shape : shapes) sum += SuccessPercent(UsualPlan(shape).plan, physics, trials);
    return sum / std::ssize(shapes);
  };
  while (state.KeepRunning()) {
    const double usual = mean({});
    for (const auto& [name, physics] : variations) {
      const double varied = mean(physics);
      ReportRow(
          {"Free tiles, up to 6, with " + name, "aim: lose under 10 points",
           fmt::format("{:.1f}% against {:.1f}%, over {} shapes", varied, usual, shapes.size()),
           usual - varied < 10});
    }
  }
}
BENCHMARK(FreeInOtherPhysics)->Iterations(1)->Unit(benchmark::kSecond);

void MagnetBars(benchmark::State& state) {
  SuccessRates rates;
  while (state.KeepRunning()) {
    for (int tiles = 2; tiles <= 8; ++tiles) {
      rates.Add(PlanTimed(RectangleShape(tiles, 1), UsualRequest(TileKind::kMagnets, 1)), 100);
    }
  }
  ReportRow({"Bars of 2 to 8 magnets (simulated)", "95% each", rates.Text(),
             std::ranges::min(rates.percent) >= 95});
}
BENCHMARK(MagnetBars)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
