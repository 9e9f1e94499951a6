// The commands that work on a plan's board without a rig.
#pragma once

#include "daemon/cli/command.hpp"

namespace tiltd {

Command SimulateCommand();
Command SolveCommand();

}  // namespace tiltd
