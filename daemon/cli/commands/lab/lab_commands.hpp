// The commands that serve the rig and look back at its runs.
#pragma once

#include <vector>

#include "daemon/cli/command.hpp"

namespace tiltd {

Command ReplayCommand();
Command ReportCommand();
Command ServeCommand();
// status, pause, resume, go, stop and clear.
std::vector<Command> ControlCommands();
Command ReferenceCommand();

}  // namespace tiltd
