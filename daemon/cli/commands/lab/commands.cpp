#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/lab/lab_commands.hpp"

namespace tiltd {

std::vector<Command> LabCommands() {
  std::vector<Command> commands = {ReplayCommand(), ReportCommand(), ServeCommand()};
  for (Command& command : ControlCommands()) commands.push_back(std::move(command));
  commands.push_back(ReferenceCommand());
  return commands;
}

}  // namespace tiltd
