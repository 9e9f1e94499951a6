#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> TrialsCommands() { return {}; }

}  // namespace tiltd
