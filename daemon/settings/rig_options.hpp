// The options by which a command is told its rig.
#pragma once

#include "daemon/cli/command.hpp"
#include "daemon/settings/rig_settings.hpp"

namespace tiltd {

inline Option RigOption() {
  return {"--rig", "FILE|virtual",
          "The rig. Default: $TILTD_RIG, ~/.config/tiltd/rig.yaml, /etc/tiltd/rig.yaml, virtual."};
}

inline Option SetOption() {
  return {"--set", "KEY=VALUE", "Override a key of the rig file.", false, true};
}

inline RigSettings ChosenRig(const Arguments& arguments) {
  RigSettings settings = FindRigSettings(arguments.Text("--rig"));
  ApplyOverrides(settings, arguments.Texts("--set"));
  return settings;
}

}  // namespace tiltd
