// What `tiltd plan` asks of the planner, from its options and the rig.
#pragma once

#include "daemon/cli/command.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/factory/factory_request.hpp"
#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

// As `export` cuts by default.
CutSettings CutSettingsOf(const RigSettings& rig);
double MinWallArgument_mm(const Arguments& arguments);

// Without the kind of tile, which may depend on the shape.
FactoryRequest ReadFactoryRequest(const Arguments& arguments, const RigSettings& rig);

// Sets the kind of tile and its bonding. Returns a warning, or nothing.
std::string ChooseTiles(const Arguments& arguments, const Shape& shape, FactoryRequest& request);

}  // namespace tiltd
