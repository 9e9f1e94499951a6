// The commands that work on a plan's board without a rig.
#pragma once

#include "daemon/cli/command.hpp"

namespace tiltd {

Command SimulateCommand();
Command SolveCommand();
Command ExportCommand();
Command ImportCommand();

}  // namespace tiltd
