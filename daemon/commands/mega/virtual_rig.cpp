// tiltd virtual-rig
#include <fmt/core.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "daemon/cli/output.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/commands/mega/board_commands.hpp"
#include "daemon/settings/rig_options.hpp"
#include "drivers/virtual_rig/electronics/board_terminal.hpp"
#include "planner/formats/text.hpp"

namespace tiltd {
namespace {

ExitStatus ServeVirtualBoard(const Arguments& arguments) {
  static std::atomic<bool> stop = false;
  StopOnSignals(stop);
  const std::string link = arguments.Text("--port");
  const RigSettings rig = ChosenRig(arguments);
  VirtualBoard board(
      WithTrueCoils(rig.board, rig.virtual_rig), rig.virtual_rig.electronics,
      {.bootloader = true, .image = arguments.Has("--blank") ? "" : FirmwareImage()});
  BoardTerminal terminal(board, link);
  Say(arguments, fmt::format("A virtual Mega is on {} ({}); Ctrl-C ends it", Printable(link),
                             terminal.device().string()));
  if (arguments.json()) {
    PrintJson({{"port", link}, {"device", terminal.device().string()}, {"virtual", true}});
  }
  std::fflush(stdout);
  while (!stop) terminal.Serve();
  return ExitStatus::kGood;
}

}  // namespace

Command VirtualRigCommand() {
  return {"virtual-rig",
          "Serve an emulated Mega, with its bootloader, on a pseudo-terminal.",
          {{"--port", "LINK", "The symbolic link to make to the terminal.", true},
           {"--blank", "", "Start without firmware, like a new board."},
           RigOption(),
           SetOption()},
          ServeVirtualBoard};
}

}  // namespace tiltd
