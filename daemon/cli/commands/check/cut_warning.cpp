#include "daemon/cli/commands/check/cut_warning.hpp"

#include <fmt/core.h>

#include "daemon/cli/commands/check/trial_setup.hpp"
#include "planner/physics/prediction.hpp"

namespace tiltd {

std::optional<std::string> WarningBeforeCutting(const Plan& plan, const RigSettings& rig,
                                                const CutSettings& cut) {
  // About ten seconds on one core, for all the trials.
  constexpr double kMostWorkInPassing = 500'000;
  if (plan.steps == 0) return std::nullopt;
  TrialSetup setup = SetupFromRig(rig, plan.tile_kind);
  setup.tile_mm = cut.tile_mm;
  setup.physics.clearance_tiles = cut.clearance_mm / cut.tile_mm;
  if (const auto reason = WhyUnpredictable(plan, setup)) {
    return "whether this maze works was not checked: " + *reason;
  }
  if (TrialWork(plan) > kMostWorkInPassing) {
    return "whether this maze works was not checked, as that takes a while; run 'tiltd check'";
  }
  const Prediction prediction = Predict(plan, setup);
  if (prediction.Passes()) return std::nullopt;
  return fmt::format(
      "with 'tiles: {}' this maze is predicted to succeed in only {} of {} trials, and to fail "
      "most at {}; see 'tiltd check' before you cut it",
      Word(plan.tile_kind), prediction.succeeded, prediction.trials,
      Describe(prediction.failures.front().first));
}

}  // namespace tiltd
