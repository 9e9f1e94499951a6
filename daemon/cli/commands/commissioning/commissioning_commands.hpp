// The commands that prove a rig before its first run.
#pragma once

#include "daemon/cli/command.hpp"

namespace tiltd {

Command DoctorCommand();
Command CalibrateCommand();
Command JogCommand();

}  // namespace tiltd
