#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> LabCommands() { return {}; }

}  // namespace tiltd
