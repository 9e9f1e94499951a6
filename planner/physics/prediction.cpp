#include "planner/physics/prediction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// How far the maze's corners get toward any side coil.
double ReachFromCentre_mm(const Board& board, const TrialSetup& setup) {
  const PhysicsSettings& physics = setup.physics;
  const Vec2 half = Vec2{1.0 * board.width, 1.0 * board.height} * (setup.tile_mm / 2);
  const Vec2 askew = Heading(std::abs(physics.askew_deg) * kDegree_rad);
  return std::max(std::abs(physics.offset_x_mm) + half.x * askew.x + half.y * askew.y,
                  std::abs(physics.offset_y_mm) + half.x * askew.y + half.y * askew.x);
}

// Nothing for a trial that succeeds. Each trial has its own seed, so the cores do not change it.
std::vector<std::optional<PhysicalFailure>> PlayOnAllCores(const TrialPlayer& player, int trials,
                                                           std::uint64_t seed) {
  std::vector<std::optional<PhysicalFailure>> failures(trials);
  std::atomic<int> next = 0;
  const auto play = [&] {
    for (int trial = next++; trial < trials; trial = next++) {
      const PhysicalTrial played = player.Play(seed, trial);
      if (!played.succeeded) failures[trial] = ExplainFailure(player, seed, trial, played);
    }
  };
  const int cores = std::min(trials, static_cast<int>(std::thread::hardware_concurrency()));
  std::vector<std::future<void>> others;
  for (int core = 1; core < cores; ++core) others.push_back(std::async(std::launch::async, play));
  play();
  for (std::future<void>& other : others) other.get();
  return failures;
}

}  // namespace

double TrialWork(const Plan& plan) {
  return 1.0 * plan.board.tiles.size() * plan.steps * (plan.board.width + plan.board.height);
}

std::optional<std::string> WhyUnpredictable(const Plan& plan, const TrialSetup& setup) {
  const Board& board = plan.board;
  const auto too_many = [](const char* what, double count, double most) {
    return fmt::format(
        "the physical model takes up to {:.0f} {}, and this plan has {:.0f}; check a plan with "
        "fewer copies or a smaller shape",
        most, what, count);
  };
  if (board.tiles.size() > kMaxPredictedTiles) {
    return too_many("tiles", board.tiles.size(), kMaxPredictedTiles);
  }
  if (board.ground.size() > kMaxPredictedCells) {
    return too_many("cells", board.ground.size(), kMaxPredictedCells);
  }
  if (plan.steps > kMaxPredictedSteps) return too_many("steps", plan.steps, kMaxPredictedSteps);
  if (TrialWork(plan) > kMaxTrialWork) {
    return too_many("for tiles x steps x (width + height)", TrialWork(plan), kMaxTrialWork);
  }
  const double reach_mm = ReachFromCentre_mm(board, setup);
  if (!setup.physics.uniform_pull && reach_mm > setup.coils.separation_mm / 2) {
    return fmt::format(
        "with {:g} mm tiles the maze reaches {:.1f} mm from the centre, and the coils begin at "
        "{:g} mm; use smaller tiles, or set physics.uniform_pull to true",
        setup.tile_mm, reach_mm, setup.coils.separation_mm / 2);
  }
  return std::nullopt;
}

Prediction Predict(const Plan& plan, const TrialSetup& setup, int trials, std::uint64_t seed) {
  if (const auto reason = WhyUnpredictable(plan, setup)) throw InputError(*reason);
  const auto failures = PlayOnAllCores(TrialPlayer(plan, setup), trials, seed);
  Prediction prediction{.trials = trials};
  for (int trial = 0; trial < trials; ++trial) {
    const std::optional<PhysicalFailure>& failure = failures[trial];
    if (!failure) {
      ++prediction.succeeded;
      continue;
    }
    const PhysicalFailure& found = *failure;
    const auto group = std::ranges::find_if(prediction.failures, [&](const FailureGroup& each) {
      return each.first.step == found.step && each.first.cause == found.cause &&
             each.first.cell == found.cell;
    });
    if (group == prediction.failures.end()) {
      prediction.failures.push_back({found, trial, 1});
    } else {
      ++group->count;
    }
  }
  std::ranges::sort(prediction.failures, {}, [](const FailureGroup& group) {
    return std::tuple(-group.count, group.first.step, group.first_trial);
  });
  return prediction;
}

std::string Describe(const PhysicalFailure& failure) {
  return fmt::format("step {}, x {}, y {}: {} (a part {})", failure.step, failure.cell.x,
                     failure.cell.y, Word(failure.cause), failure.detail);
}

}  // namespace tiltd
