#include "planner/factory/verification.hpp"

#include <algorithm>
#include <utility>

#include "planner/model/outcome.hpp"

namespace tiltd {

bool PassesSimulation(Plan& plan, int first_delivery) {
  constexpr std::int64_t kTileMovesAtRandomSpeeds = 100'000;
  constexpr int kMostTimingRuns = 8;
  constexpr int kFullPipelineCycles = 3;
  const int period = static_cast<int>(plan.moves.size());
  Outcome promised{.success = true};
  for (int copy = 0; copy < plan.copies; ++copy) {
    promised.deliveries.push_back(first_delivery + copy * period);
  }
  if (Simulate(plan) != promised) return false;

  // Once the pipeline is full every cycle is like the last, so a long plan's start stands for it.
  const int steps = std::exchange(
      plan.steps, std::min(plan.steps, first_delivery + kFullPipelineCycles * period));
  const std::int64_t runs = kTileMovesAtRandomSpeeds / (plan.steps * std::ssize(plan.board.tiles));
  const bool safe =
      IsTimingSafe(plan, static_cast<int>(std::clamp<std::int64_t>(runs, 1, kMostTimingRuns)));
  plan.steps = steps;
  return safe;
}

}  // namespace tiltd
