// tiltd virtual-rig
#include <fmt/core.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mega/mega_commands.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

ExitStatus RunVirtualMega(const Arguments& arguments) {
  static std::atomic<bool> stop = false;
  StopOnSignals(stop);
  const std::string link = arguments.Text("--port");
  const auto announce = [&](const std::string& device) {
    Say(arguments,
        fmt::format("A virtual Mega is on {} ({}); Ctrl-C ends it", Printable(link), device));
    if (arguments.json()) PrintJson({{"port", link}, {"device", device}, {"virtual", true}});
  };
  ServeVirtualMega(ChosenRig(arguments), link, !arguments.Has("--blank"), announce, stop);
  return ExitStatus::kGood;
}

}  // namespace

Command VirtualRigCommand() {
  return {"virtual-rig",
          "Serve an emulated Mega, with its bootloader, on a pseudo-terminal.",
          {{"--port", "LINK", "The symbolic link to make to the terminal.", true},
           {"--blank", "", "Start without firmware, like a new Mega."},
           RigOption(),
           SetOption()},
          RunVirtualMega};
}

}  // namespace tiltd
