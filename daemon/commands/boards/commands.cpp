// Lists the commands that work on a plan's board without a rig.
#include "daemon/commands/commands.hpp"

#include "daemon/commands/boards/boards.hpp"

namespace tiltd {

std::vector<Command> BoardsCommands() {
  return {SimulateCommand(), SolveCommand(), ExportCommand(), ImportCommand()};
}

}  // namespace tiltd
