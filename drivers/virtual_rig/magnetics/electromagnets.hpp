// The virtual rig's field, from Biot and Savart's law. It uses nothing of the controller's coil
// model, so that a mistake in that model or in its settings shows in a run.
#pragma once

#include <array>
#include <opencv2/core.hpp>

#include "drivers/basics/coils.hpp"
#include "drivers/virtual_rig/virtual_settings.hpp"

namespace tiltd {

// Vectors are at the workspace's centre: x toward coil x1, y toward y1 and z toward the top coil.
class Electromagnets {
 public:
  // Takes the `field` and the `wiring` of settings that have been checked.
  explicit Electromagnets(const VirtualSettings& settings);

  [[nodiscard]] cv::Vec3d Field_mT(const CoilCurrents& outputs_A) const;

  // The gradient of |B|, along which a free magnet is pulled.
  [[nodiscard]] cv::Vec3d Pull_mT_m(const CoilCurrents& outputs_A) const;

 private:
  // Of one ampere from an output.
  struct Response {
    cv::Vec3d field_mT;
    cv::Matx33d slopes_mT_m;  // Row i is the field's derivative along axis i.
  };

  std::array<Response, kCoilCount> outputs_;
};

}  // namespace tiltd
