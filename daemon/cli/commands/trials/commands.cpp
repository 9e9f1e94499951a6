#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/trials/trial_options.hpp"

namespace tiltd {

std::vector<Command> TrialCommands() { return {RunCommand(), SweepCommand()}; }

}  // namespace tiltd
