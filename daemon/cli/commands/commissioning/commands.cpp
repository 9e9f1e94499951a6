// Lists the commissioning commands.
#include "daemon/cli/commands/commands.hpp"

#include "daemon/cli/commands/commissioning/commissioning_commands.hpp"

namespace tiltd {

std::vector<Command> CommissioningCommands() {
  return {DoctorCommand(), CalibrateCommand(), JogCommand()};
}

}  // namespace tiltd
