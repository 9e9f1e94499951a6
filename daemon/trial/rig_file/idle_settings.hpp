// Finds settings that someone has changed, and that have no effect on this kind of tile.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

enum class RigUse : std::uint8_t { kTrials, kPrediction };

// A warning for each. `overrides` are those of --set, and have been applied. One rig file may serve
// for every use, so of its own keys only the virtual tiles' are held against it.
std::vector<std::string> IdleSettingWarnings(RigSettings rig, TileKind kind, RigUse use,
                                             const std::vector<std::string>& overrides);

}  // namespace tiltd
