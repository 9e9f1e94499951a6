// One run as a report reads it: its plan, and its finished trials with what they were run under.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "daemon/results/report/conditions.hpp"
#include "daemon/trial/log/summary.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// Trials in a row under the same conditions.
struct TrialBlock {
  Conditions conditions;
  std::vector<TrialFinished> trials;
  std::map<int, std::vector<double>> step_seconds;  // By step; of good steps in finished trials.
  std::size_t group = 0;                            // Its place in Study::groups.
};

struct StudiedRun {
  RunSummary summary;
  Plan plan;
  std::vector<TrialBlock> blocks;  // One, unless the run was resumed with other settings.
  std::string settings_error;      // Why its rig.yaml could not be read.
  std::string notes;
};

// Throws InputError for a damaged log or plan.
StudiedRun ReadStudiedRun(const std::filesystem::path& directory);

}  // namespace tiltd
