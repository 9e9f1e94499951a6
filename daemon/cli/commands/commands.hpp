// The commands of tiltd, a folder to each group.
#pragma once

#include <vector>

#include "daemon/cli/command.hpp"

namespace tiltd {

std::vector<Command> PlanningCommands();
std::vector<Command> MazeCommands();
std::vector<Command> CheckCommands();
std::vector<Command> TrialCommands();
std::vector<Command> FieldCommands();
std::vector<Command> TrackingCommands();
std::vector<Command> MegaCommands();
std::vector<Command> CommissioningCommands();
std::vector<Command> LabCommands();

// In the order of the help.
std::vector<Command> AllCommands();

}  // namespace tiltd
