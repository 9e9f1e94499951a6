#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> PlanningCommands() { return {}; }

}  // namespace tiltd
