// The `field` section of the rig file: the coils' geometry. docs/fields.md explains the defaults.
#pragma once

namespace tiltd {

class FieldList;

struct FieldSettings {
  int turns = 1200;
  double outer_diameter_mm = 127.5;
  double bore_mm = 73.1;
  double length_mm = 56;
  double separation_mm = 127.5;
  bool cores = true;
  double core_field_gain = 2.63;
  double core_gradient_gain = 8.4;
  double scale = 1;
  double inductance_H = 0.21;
  double vertical_inductance_H = 0;  // 0 is the same as the side coils'.
};

void ListFields(FieldSettings& settings, FieldList& fields);

}  // namespace tiltd
