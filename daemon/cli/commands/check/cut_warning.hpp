// The check that `export` makes before a maze is cut.
#pragma once

#include <optional>
#include <string>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/files/cutter/sheets.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// A warning if the maze, cut so, would fail `tiltd check`, or if it is
// too large to be checked in passing.
std::optional<std::string> WarningBeforeCutting(const Plan& plan, const RigSettings& rig,
                                                const CutSettings& cut);

}  // namespace tiltd
