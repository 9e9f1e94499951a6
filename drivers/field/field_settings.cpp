// The keys of the `field` section.
#include "drivers/field/field_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(FieldSettings& settings, FieldList& fields) {
  fields.Add("turns", settings.turns, 1, 100'000, "Turns of wire on each coil.");
  fields.Add("outer_diameter_mm", settings.outer_diameter_mm, 2, 5000, "Outside of the winding.");
  fields.Add("bore_mm", settings.bore_mm, 1, 5000, "Inside diameter of the winding.");
  fields.Add("length_mm", settings.length_mm, 0.1, 5000, "Length of the winding along its axis.");
  fields.Add("separation_mm", settings.separation_mm, 1, 5000,
             "Gap between the faces of opposite coils.");
  fields.Add("cores", settings.cores, "Whether the four side coils hold iron cores.");
  fields.Add("core_field_gain", settings.core_field_gain, 1, 100,
             "Field with a core over field without.");
  fields.Add("core_gradient_gain", settings.core_gradient_gain, 1, 100,
             "Gradient with a core over gradient without.");
  fields.Add("scale", settings.scale, 0.01, 100,
             "The field that a gaussmeter reads over the field that the model gives.");
  fields.Add("inductance_H", settings.inductance_H, 0.0001, 10,
             "Of one side coil, with its core. Field programs make up for the lag that it causes.");
  fields.Add("vertical_inductance_H", settings.vertical_inductance_H, 0, 10,
             "Of the top or the bottom coil; 0 is the same as a side coil.");
}

}  // namespace tiltd
