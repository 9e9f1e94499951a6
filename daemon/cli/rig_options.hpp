// The options by which a command is told its rig.
#pragma once

#include "daemon/cli/command.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/trial/rig_file/fit.hpp"
#include "daemon/trial/rig_file/idle_settings.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"

namespace tiltd {

inline Option RigOption() {
  return {"--rig", "FILE|virtual",
          "The rig. Default: $TILTD_RIG, ~/.config/tiltd/rig.yaml, /etc/tiltd/rig.yaml, virtual."};
}

inline Option SetOption() {
  return {"--set", "KEY=VALUE", "Override a key of the rig file.", false, true};
}

inline Option TilesOption() {
  return {"--tiles", "KIND", "guided, free or magnets. Default: the plan's."};
}

inline std::optional<TileKind> ChosenTileKind(const Arguments& arguments) {
  const auto index = arguments.Choice("--tiles", {kTileKindNames.begin(), kTileKindNames.end()});
  return index ? std::optional(static_cast<TileKind>(*index)) : std::nullopt;
}

inline RigSettings ChosenRig(const Arguments& arguments) {
  RigSettings settings = FindRigSettings(arguments.Text("--rig"));
  ApplyOverrides(settings, arguments.Texts("--set"));
  return settings;
}

// Says whether a maze fits the rig, and warns of each misfit.
inline void TellFit(const Arguments& arguments, const Fit& fit) {
  Say(arguments, fit.description);
  for (const std::string& warning : fit.warnings) Warn(warning);
}

}  // namespace tiltd
