#include "daemon/commands/commands.hpp"

#include "daemon/commands/trials/trial_options.hpp"

namespace tiltd {

std::vector<Command> TrialCommands() { return {RunCommand(), SweepCommand()}; }

}  // namespace tiltd
