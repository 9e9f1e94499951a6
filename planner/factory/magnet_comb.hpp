// The layout for bare magnets, which form only straight chains.
#pragma once

#include "planner/factory/layout.hpp"
#include "planner/physics/physical_trial.hpp"

namespace tiltd {

inline bool IsBar(const Shape& shape) { return shape.width == 1 || shape.height == 1; }

// The cells between two cubes at which the coil's pull safely beats theirs on each other.
int MagnetSpacing(const TrialSetup& setup);

// Each cube comes down a shaft of its own. The next move takes them along one lane, where they
// form a chain, and into an outlet in which it has room to swing.
FactoryLayout LayOutComb(const Shape& bar, int spacing, int wall_cells);

}  // namespace tiltd
