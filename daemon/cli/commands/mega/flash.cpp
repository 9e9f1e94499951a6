// tiltd flash
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/mega/mega_commands.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/flasher.hpp"
#include "drivers/mega/port_finder.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// With --port the rig file is not read, so a fault in it cannot stand in the way.
std::string PortToFlash(const Arguments& arguments) {
  if (arguments.Has("--port")) {
    if (arguments.Text("--port").empty()) throw InputError("--port needs the name of a port");
    return arguments.Text("--port");
  }
  const RigSettings rig = FindRigSettings(arguments.Text("--rig"));
  if (rig.is_virtual() && (arguments.Has("--rig") || !rig.file.empty())) {
    throw InputError(
        "the rig is virtual, and has its firmware built in; name a Mega with --port, such as "
        "one that `tiltd virtual-rig` serves");
  }
  return ResolveMegaPort(rig.mega.port);
}

ExitStatus Flash(const Arguments& arguments) {
  const std::string port = PortToFlash(arguments);
  const RigLoan loan(arguments, "flash");
  Say(arguments, fmt::format("Writing {} bytes to {}", FirmwareImage().size(), Printable(port)));
  WriteFirmware(port);
  const protocol::Hello hello = ConfirmFirmware(port);
  const std::string firmware = fmt::format("{:04x}", hello.image_crc);
  Say(arguments, fmt::format("The Mega answers with firmware {}, protocol {}", firmware,
                             hello.protocol_version));
  if (arguments.json()) {
    PrintJson({{"port", port},
               {"bytes", FirmwareImage().size()},
               {"firmware", firmware},
               {"protocol", hello.protocol_version}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command FlashCommand() {
  return {"flash",
          "Write this tiltd's firmware to the Mega and check it.",
          {{"--port", "PORT", "The Mega's serial port. Default: the rig's, else by its USB id."},
           RigOption(),
           SocketOption()},
          Flash};
}

}  // namespace tiltd
