// Finds where and why a physical trial failed.
#pragma once

#include "planner/physics/departure.hpp"

namespace tiltd {

struct PhysicalFailure {
  int step = 0;
  FailureCause cause = FailureCause::kMisplanned;
  Cell cell;                // Where the part was when it went wrong.
  std::string_view detail;  // Goes on from "a part".
  int frame = 0;            // How many frames into the step it went wrong.
  std::vector<int> tiles;   // Of that part.
};

// Many a stray tile does no harm. So the step to blame is the one after the last state from which
// the tilt model still succeeds, and the part to blame is the first to go wrong in it, of those
// whose error alone spoils the plan.
PhysicalFailure ExplainFailure(const TrialPlayer& player, std::uint64_t seed, int trial,
                               const PhysicalTrial& failed);

}  // namespace tiltd
