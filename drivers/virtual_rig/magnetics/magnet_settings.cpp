#include "drivers/virtual_rig/magnetics/magnet_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(MagnetSettings& settings, FieldList& fields) {
  fields.Add("turns", settings.turns, 1, 100'000, "Turns that each virtual coil truly has.");
  fields.Add("outer_diameter_mm", settings.outer_diameter_mm, 2, 5000, "Its outside.");
  fields.Add("bore_mm", settings.bore_mm, 1, 5000, "Its inside diameter.");
  fields.Add("length_mm", settings.length_mm, 0.1, 5000, "Its length along its axis.");
  fields.Add("separation_mm", settings.separation_mm, 1, 5000,
             "The true gap between the faces of opposite coils.");
  fields.Add("cores", settings.cores, "Whether the four side coils truly hold iron cores.");
  fields.Add("core_field_gain", settings.core_field_gain, 1, 100,
             "What a core multiplies the field by.");
  fields.Add("core_gradient_gain", settings.core_gradient_gain, 1, 100,
             "What a core multiplies the gradient by.");
  fields.Add("scale", settings.scale, 0.01, 100, "Makes all six this many times as strong.");
}

}  // namespace tiltd
