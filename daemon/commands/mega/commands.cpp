#include "daemon/commands/commands.hpp"

#include "daemon/commands/mega/board_commands.hpp"

namespace tiltd {

std::vector<Command> MegaCommands() { return {FlashCommand(), VirtualRigCommand()}; }

}  // namespace tiltd
