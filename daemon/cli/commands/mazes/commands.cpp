// Lists the commands that work on a plan's board without a rig.
#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/mazes/boards.hpp"

namespace tiltd {

std::vector<Command> MazeCommands() {
  return {SimulateCommand(), SolveCommand(), ExportCommand(), ImportCommand()};
}

}  // namespace tiltd
