#include "daemon/trial/control/steering_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(SteeringSettings& settings, FieldList& fields) {
  fields.Add("lean_deg", settings.lean_deg, 0, 15,
             "Lean the pull by up to this much, to keep moving tiles in their lanes.");
  fields.Add("swing_deg", settings.swing_deg, 0, 40,
             "First rescue: swing the pull this far toward a jammed part's lane. 0 skips it.");
  fields.Add("back_offs", settings.back_offs, 0, 100,
             "Second rescue: back off a little and push again, up to this often.");
  fields.Add("choose_poles", settings.choose_poles,
             "Give each coil the sign that suits the way in which the magnets lie.");
}

}  // namespace tiltd
