// What a prediction takes from the rig file.
#pragma once

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/physics/physical_trial.hpp"

namespace tiltd {

// The `physics` and `field` sections, the tile's edge and the pull. Never the `virtual` section.
TrialSetup SetupFromRig(const RigSettings& rig, TileKind kind);

}  // namespace tiltd
