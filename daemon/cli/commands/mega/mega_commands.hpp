// The commands that concern the Mega itself.
#pragma once

#include "daemon/cli/command.hpp"

namespace tiltd {

Command FlashCommand();
Command VirtualRigCommand();

}  // namespace tiltd
