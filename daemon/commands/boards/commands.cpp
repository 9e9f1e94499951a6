#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> BoardsCommands() { return {}; }

}  // namespace tiltd
