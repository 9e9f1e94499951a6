// The layout that exists for every decomposition: one cycle per level of the tree.
#pragma once

#include <optional>

#include "planner/cuts/decomposition.hpp"
#include "planner/factory/layout.hpp"

namespace tiltd {

struct StagingAims {
  BoardLimits limits;
  bool fewest_weak_stops = false;  // Before the least area.
};

// The smallest of the layout's variants; those within the limits come first. The period is 5 if all
// cuts join along one axis, else 6. Empty if the board would pass the limits of a plan.
std::optional<FactoryLayout> LayOutStages(const Decomposition& tree, FactoryRules rules,
                                          const StagingAims& aims = {});

}  // namespace tiltd
