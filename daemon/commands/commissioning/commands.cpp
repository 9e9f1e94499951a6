// Lists the commissioning commands.
#include "daemon/commands/commands.hpp"

#include "daemon/commands/commissioning/commissioning_commands.hpp"

namespace tiltd {

std::vector<Command> CommissioningCommands() {
  return {DoctorCommand(), CalibrateCommand(), JogCommand()};
}

}  // namespace tiltd
