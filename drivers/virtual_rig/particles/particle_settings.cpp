#include "drivers/virtual_rig/particles/particle_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(ParticleSettings& settings, FieldList& fields) {
  fields.Add("speed_cells_per_s", settings.speed_cells_per_s, 1, 120,
             "A guided part's mean speed at 900 mT/m.");
  fields.Add("speed_spread", settings.speed_spread, 0, 0.9,
             "Its speed in each push is up to this share above or below the mean.");
  fields.Add("friction_mT_m", settings.friction_mT_m, 1, 800,
             "A weaker pull moves no guided part.");
  fields.Add("start_delay_s", settings.start_delay_s, 0, 10,
             "A guided part breaks loose up to this long after the pull starts.");
  fields.Add("outlet_keeps_parts", settings.outlet_keeps_parts,
             "Delivered parts stay in view in the outlet, as on a real rig.");
  fields.Add("operator_empties_outlet", settings.operator_empties_outlet,
             "The operator takes them out between trials.");
  fields.Add("stick_chance", settings.stick_chance, 0, 1, "Per push: that one part sticks.");
  fields.Add("stick_hold_s", settings.stick_hold_s, 0.01, 1e6,
             "The median time for which a stuck part resists 900 mT/m.");
  fields.Add("knock_chance", settings.knock_chance, 0, 1,
             "Per push: that one part is first thrown sideways.");
  fields.Add("loss_chance", settings.loss_chance, 0, 1, "Per push: that one tile vanishes.");
  fields.Add("wrong_bond_chance", settings.wrong_bond_chance, 0, 1,
             "Per trial: that one tile bonds where it should not, and not where it should.");
}

}  // namespace tiltd
