#include "daemon/cli/commands/commands.hpp"

namespace tiltd {

std::vector<Command> AllCommands() {
  std::vector<Command> commands;
  for (const auto group :
       {PlanningCommands, MazeCommands, CheckCommands, TrialCommands, FieldCommands,
        TrackingCommands, MegaCommands, CommissioningCommands, LabCommands}) {
    for (Command& command : group()) commands.push_back(std::move(command));
  }
  return commands;
}

}  // namespace tiltd
