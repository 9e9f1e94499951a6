// tiltd flash
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/output.hpp"
#include "daemon/commands/board/board_commands.hpp"
#include "daemon/service/rig_loan.hpp"
#include "drivers/board/firmware_image.hpp"
#include "drivers/board/port_finder.hpp"
#include "drivers/flashing/flasher.hpp"
#include "planner/formats/text.hpp"

namespace tiltd {
namespace {

ExitStatus Flash(const Arguments& arguments) {
  const std::string port = ResolveBoardPort(arguments.Text("--port"));
  const RigLoan loan(arguments, "flash");
  Say(arguments, fmt::format("Writing {} bytes to {}", FirmwareImage().size(), Printable(port)));
  WriteFirmware(port);
  const protocol::Hello hello = ConfirmFirmware(port);
  const std::string firmware = fmt::format("{:04x}", hello.image_crc);
  Say(arguments, fmt::format("The board answers with firmware {}, protocol {}", firmware,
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
          "Write this tiltd's firmware to the Mega and check it",
          {{"--port", "PORT", "The board's serial port; by default it is found by its USB id."},
           SocketOption()},
          Flash};
}

}  // namespace tiltd
