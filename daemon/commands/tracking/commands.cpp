// Lists the commands that read pictures.
#include "daemon/commands/commands.hpp"

#include "daemon/commands/tracking/track.hpp"

namespace tiltd {

std::vector<Command> TrackingCommands() { return {TrackCommand()}; }

}  // namespace tiltd
