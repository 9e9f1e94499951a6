#include "daemon/commands/commands.hpp"

namespace tiltd {

std::vector<Command> TrackingCommands() { return {}; }

}  // namespace tiltd
