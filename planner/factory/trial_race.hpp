// The last check of layouts for free tiles: trials in the physical model.
#pragma once

#include <cstdint>

#include "planner/physics/physical_trial.hpp"

namespace tiltd {

struct TrialTally {
  int trials = 0;
  int failures = 0;
};

// The rig's physics, made a little worse, so that a layout without a margin shows it.
TrialSetup Harshened(TrialSetup setup);

// Plays up to `most_trials`, and stops soon after more than `most_failures` have failed. The seeds
// are none that `tiltd check` is likely to be given.
TrialTally PlayTrials(const Plan& plan, const TrialSetup& setup, int most_trials,
                      int most_failures);

}  // namespace tiltd
