#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/mega/mega_commands.hpp"

namespace tiltd {

std::vector<Command> MegaCommands() { return {FlashCommand(), VirtualRigCommand()}; }

}  // namespace tiltd
