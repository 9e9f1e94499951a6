// Lists the commands that read pictures.
#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/tracking/track.hpp"

namespace tiltd {

std::vector<Command> TrackingCommands() { return {TrackCommand()}; }

}  // namespace tiltd
