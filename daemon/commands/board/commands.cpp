#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> BoardCommands() { return {}; }

}  // namespace tiltd
