// How virtual particles move and misbehave. Speed and friction are a fit, not a derivation.
#pragma once

namespace tiltd {

class FieldList;

struct ParticleSettings {
  // These four are for guided tiles. The others follow the physical model.
  double speed_cells_per_s = 30;
  double speed_spread = 0.36;
  double friction_mT_m = 200;
  double start_delay_s = 0.03;
  bool outlet_keeps_parts = true;
  bool operator_empties_outlet = true;

  double stick_chance = 0;
  double stick_hold_s = 3;
  double knock_chance = 0;
  double loss_chance = 0;
  double wrong_bond_chance = 0;
};

// The pull at which parts have their stated speed: the paper's.
inline constexpr double kReferencePull_mT_m = 900;

void ListFields(ParticleSettings& settings, FieldList& fields);

}  // namespace tiltd
