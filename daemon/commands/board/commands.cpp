#include "daemon/commands/commands.hpp"

#include "daemon/commands/board/board_commands.hpp"

namespace tiltd {

std::vector<Command> BoardCommands() { return {FlashCommand(), VirtualRigCommand()}; }

}  // namespace tiltd
