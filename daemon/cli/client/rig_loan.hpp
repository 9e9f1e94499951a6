// Borrows the idle rig from a running service.
#pragma once

#include <optional>
#include <string_view>
#include <thread>

#include "daemon/cli/client/client.hpp"
#include "daemon/cli/client/control_socket.hpp"
#include "daemon/cli/command.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"

namespace tiltd {

// While this lives the service has let go of the port and the camera, and starts no run. The loan
// is an open connection, so it also ends if the borrower is killed. The service then reads the rig
// file afresh. Make the loan before opening the rig, and list SocketOption() in the command.
class RigLoan {
 public:
  // Does nothing where no service runs, or with "--rig virtual". Throws RigFault if the rig is in
  // use. `command` is shown in the service's status. The service's stop arrives as a Ctrl-C.
  // `drives` is the rig whose coils the command will drive, if any.
  RigLoan(const Arguments& arguments, std::string_view command, std::optional<RigKind> drives = {});

 private:
  std::optional<ServiceReply> held_;
  std::jthread listener_;
};

}  // namespace tiltd
