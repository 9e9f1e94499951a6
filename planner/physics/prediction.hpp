// Predicts how often a plan works once it is cut, from trials in the physical model.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/physics/physical_failure.hpp"

namespace tiltd {

inline constexpr int kDefaultPredictionTrials = 20;
inline constexpr std::uint64_t kDefaultPredictionSeed = 1;
// A plan that is predicted to succeed less often fails its check.
inline constexpr int kPassingSuccess_percent = 90;

inline constexpr std::size_t kMaxPredictedTiles = 2000;
inline constexpr std::size_t kMaxPredictedCells = 250'000;
inline constexpr int kMaxPredictedSteps = 2000;
inline constexpr double kMaxTrialWork = 1e7;

// The trials that failed at one step, in one cell and for one cause.
struct FailureGroup {
  PhysicalFailure first;
  int first_trial = 0;
  int count = 0;
};

struct Prediction {
  int trials = 0;
  int succeeded = 0;
  std::vector<FailureGroup> failures;  // The commonest first.

  [[nodiscard]] bool Passes() const { return 100 * succeeded >= kPassingSuccess_percent * trials; }
};

// Tiles × steps × (width + height), which a trial's time grows with.
double TrialWork(const Plan& plan);

// Why this plan is beyond the model, with the remedy; nothing if it is not.
std::optional<std::string> WhyUnpredictable(const Plan& plan, const TrialSetup& setup);

// The same arguments give the same result. Throws InputError for a plan beyond the model.
Prediction Predict(const Plan& plan, const TrialSetup& setup, int trials = kDefaultPredictionTrials,
                   std::uint64_t seed = kDefaultPredictionSeed);

// Such as "step 3, x 4, y 7: topples (a part is stopped off its centre, and pivots)".
std::string Describe(const PhysicalFailure& failure);

}  // namespace tiltd
