// The coil model: which currents give a field or a pull at the centre, and the reverse.
#pragma once

#include "drivers/basics/coils.hpp"
#include "drivers/field/field_settings.hpp"

namespace tiltd {

// In the rig's axes: x toward coil x1 (right), y toward y1 (up, row 0), z toward the top coil.
struct Vector3 {
  double x = 0;
  double y = 0;
  double z = 0;
};

// Currents here are those in ideal coils, in the order of drivers/basics/coils.hpp; calibration.hpp
// turns them into currents per output. A positive current turns a coil's north pole to the
// workspace. No method allocates, and none knows the drivers' limits.
class CoilModel {
 public:
  // Throws InputError for a geometry that is no coil.
  explicit CoilModel(const FieldSettings& settings);

  // Pulls a free magnet along (right, up), a direction of any length. Zero gives no current.
  CoilCurrents CurrentsForPull(double right, double up, double gradient_mT_per_m) const;

  // A field without gradient: it turns magnets and does not move them.
  CoilCurrents CurrentsForUniformField(const Vector3& field_mT) const;

  // The flux density in mT.
  Vector3 FieldAt(const CoilCurrents& currents_A) const;

  // The gradient of |B| in mT/m. The force on a free magnet is this times its moment.
  Vector3 PullAt(const CoilCurrents& currents_A) const;

 private:
  struct Strength {
    double field_mT_per_A = 0;
    double gradient_mT_per_m_A = 0;
  };

  Strength side_;
  Strength vertical_;
};

}  // namespace tiltd
