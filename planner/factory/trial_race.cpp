#include "planner/factory/trial_race.hpp"

#include "planner/factory/all_cores.hpp"

namespace tiltd {

TrialSetup Harshened(TrialSetup setup) {
  constexpr double kHarsher = 1.2;
  setup.physics.drag_scatter_percent *= kHarsher;
  setup.physics.convergence_deg_per_mm *= kHarsher;
  setup.physics.bevel_tiles /= kHarsher;
  return setup;
}

TrialTally PlayTrials(const Plan& plan, const TrialSetup& setup, int most_trials,
                      int most_failures) {
  constexpr std::uint64_t kPlannersSeed = 0x706c616e6e6572;
  constexpr int kBatch = 4;
  const TrialPlayer player(plan, setup);
  TrialTally tally;
  while (tally.trials < most_trials && tally.failures <= most_failures) {
    std::atomic<int> failures = 0;
    RunOnAllCores(kBatch, [&](int index) {
      if (!player.Play(kPlannersSeed, tally.trials + index).succeeded) ++failures;
    });
    tally = {tally.trials + kBatch, tally.failures + failures};
  }
  return tally;
}

}  // namespace tiltd
