#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> CommissioningCommands() { return {}; }

}  // namespace tiltd
