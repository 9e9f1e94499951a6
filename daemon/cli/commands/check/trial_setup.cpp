#include "daemon/cli/commands/check/trial_setup.hpp"

namespace tiltd {

TrialSetup SetupFromRig(const RigSettings& rig, TileKind kind) {
  const FieldSettings& field = rig.field;
  return {.kind = kind,
          .tile_mm = rig.workspace.tile_mm,
          .physics = rig.physics,
          .coils = {.turns = field.turns,
                    .outer_diameter_mm = field.outer_diameter_mm,
                    .bore_mm = field.bore_mm,
                    .length_mm = field.length_mm,
                    .separation_mm = field.separation_mm,
                    .core_field_gain = field.cores ? field.core_field_gain : 1,
                    .core_gradient_gain = field.cores ? field.core_gradient_gain : 1},
          .pull_mT_m = rig.control.gradient_mT_m};
}

}  // namespace tiltd
