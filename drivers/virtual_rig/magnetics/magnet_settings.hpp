// What the virtual electromagnets truly are, whatever the rig file's `field` section believes.
#pragma once

namespace tiltd {

class FieldList;

// The paper's coils; docs/fields.md gives the source of each value.
struct MagnetSettings {
  int turns = 1200;
  double outer_diameter_mm = 127.5;
  double bore_mm = 73.1;
  double length_mm = 56;
  double separation_mm = 127.5;
  bool cores = true;
  double core_field_gain = 2.63;
  double core_gradient_gain = 8.4;
  double scale = 1;
};

void ListFields(MagnetSettings& settings, FieldList& fields);

}  // namespace tiltd
