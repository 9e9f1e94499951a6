// The rig file's `control.steering` section, for tiles that can turn.
#pragma once

namespace tiltd {

class FieldList;

struct SteeringSettings {
  double lean_deg = 5;
  double swing_deg = 30;
  int back_offs = 3;
  bool choose_poles = true;
};

void ListFields(SteeringSettings& settings, FieldList& fields);

}  // namespace tiltd
