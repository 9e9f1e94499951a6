#include "daemon/trial/control/steering_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(SteeringSettings& settings, FieldList& fields) {
  fields.Add("lean_deg", settings.lean_deg, 0, 30, "x");
  fields.Add("bias_deg", settings.bias_deg, 0, 30, "x");
  fields.Add("gain", settings.gain, 0, 300, "x");
  fields.Add("back_off_share", settings.back_off_share, 0, 1, "x");
  fields.Add("swing_deg", settings.swing_deg, 0, 40,
             "To free a jam, swing the pull this far to either side. 0 turns that off.");
  fields.Add("back_offs", settings.back_offs, 0, 100,
             "Then back off a little and push again, up to this often.");
  fields.Add("choose_poles", settings.choose_poles,
             "Give each coil the sign that suits the way in which the magnets lie.");
}

}  // namespace tiltd
