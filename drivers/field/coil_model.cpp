// The coil model: thick solenoids on three axes, expanded to first order about the centre.
#include "drivers/field/coil_model.hpp"

#include <cmath>
#include <numbers>

#include "drivers/field/calibration.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr double kMu0_mT_mm_per_A = 0.4 * std::numbers::pi;
constexpr double kMillimetresPerMetre = 1000;

// The field on the axis of an evenly wound air-cored coil, at a distance from its near face.
double AxialField_mT_per_A(const FieldSettings& coil, double distance_mm) {
  const double inner_mm = coil.bore_mm / 2;
  const double outer_mm = coil.outer_diameter_mm / 2;
  const auto face_term_mm = [&](double z_mm) {
    return z_mm * std::log((outer_mm + std::hypot(outer_mm, z_mm)) /
                           (inner_mm + std::hypot(inner_mm, z_mm)));
  };
  const double turns_per_mm2 = coil.turns / (coil.length_mm * (outer_mm - inner_mm));
  return kMu0_mT_mm_per_A * turns_per_mm2 / 2 *
         (face_term_mm(distance_mm + coil.length_mm) - face_term_mm(distance_mm));
}

double AxialGradient_mT_per_m_A(const FieldSettings& coil, double distance_mm) {
  constexpr double kStep_mm = 0.01;
  return (AxialField_mT_per_A(coil, distance_mm - kStep_mm) -
          AxialField_mT_per_A(coil, distance_mm + kStep_mm)) /
         (2 * kStep_mm) * kMillimetresPerMetre;
}

}  // namespace

CoilModel::CoilModel(const FieldSettings& settings) {
  if (settings.bore_mm >= settings.outer_diameter_mm) {
    throw InputError("field.bore_mm must be less than field.outer_diameter_mm");
  }
  const double distance_mm = settings.separation_mm / 2;
  vertical_.field_mT_per_A = settings.scale * AxialField_mT_per_A(settings, distance_mm);
  vertical_.gradient_mT_per_m_A = settings.scale * AxialGradient_mT_per_m_A(settings, distance_mm);
  // The camera and the lamp look through the vertical pair, so only the side coils take cores.
  side_ = vertical_;
  if (settings.cores) {
    side_.field_mT_per_A *= settings.core_field_gain;
    side_.gradient_mT_per_m_A *= settings.core_gradient_gain;
  }
}

CoilCurrents CoilModel::CurrentsForPull(double right, double up, double gradient_mT_per_m) const {
  CoilCurrents currents_A{};
  if (right == 0 && up == 0) return currents_A;

  // The coil nearest the direction leads. Its neighbour helps with `share` of its current and the
  // other pole: unlike poles pull three times as hard along the diagonal as like poles do.
  const bool x_leads = std::abs(right) >= std::abs(up);
  const double slope = x_leads ? std::abs(up / right) : std::abs(right / up);
  // The root of slope = share (share + 1/2) / (1 + share/2), which follows from PullAt.
  const double half_linear = (1 - slope) / 4;
  const double share = std::sqrt(half_linear * half_linear + slope) - half_linear;
  const double pull_per_A =
      side_.gradient_mT_per_m_A * (1 + share / 2) * std::hypot(1, slope) / std::hypot(1, share);
  const double lead_A = gradient_mT_per_m / pull_per_A;

  // The x coils always show north and the y coils south, so no current jumps as a pull turns.
  currents_A[right >= 0 ? kX1 : kX2] = x_leads ? lead_A : share * lead_A;
  currents_A[up >= 0 ? kY1 : kY2] -= x_leads ? share * lead_A : lead_A;
  return currents_A;
}

CoilCurrents CoilModel::CurrentsForUniformField(const Vector3& field_mT) const {
  CoilCurrents currents_A{};
  const auto drive_pair = [&](std::size_t ahead, std::size_t behind, double current_A) {
    currents_A[ahead] -= current_A;
    currents_A[behind] += current_A;
  };
  drive_pair(kX1, kX2, field_mT.x / (2 * side_.field_mT_per_A));
  drive_pair(kY1, kY2, field_mT.y / (2 * side_.field_mT_per_A));
  drive_pair(kTop, kBottom, field_mT.z / (2 * vertical_.field_mT_per_A));
  return currents_A;
}

Vector3 CoilModel::FieldAt(const CoilCurrents& currents_A) const {
  return {side_.field_mT_per_A * (currents_A[kX2] - currents_A[kX1]),
          side_.field_mT_per_A * (currents_A[kY2] - currents_A[kY1]),
          vertical_.field_mT_per_A * (currents_A[kBottom] - currents_A[kTop])};
}

Vector3 CoilModel::PullAt(const CoilCurrents& currents_A) const {
  const Vector3 field_mT = FieldAt(currents_A);
  const double strength_mT =
      std::sqrt(field_mT.x * field_mT.x + field_mT.y * field_mT.y + field_mT.z * field_mT.z);
  if (strength_mT == 0) return {};

  // Each pair's dB/ds along its own axis. As div B = 0, it takes half that from the other two.
  const double along_x = -side_.gradient_mT_per_m_A * (currents_A[kX1] + currents_A[kX2]);
  const double along_y = -side_.gradient_mT_per_m_A * (currents_A[kY1] + currents_A[kY2]);
  const double along_z = -vertical_.gradient_mT_per_m_A * (currents_A[kTop] + currents_A[kBottom]);
  return {(along_x - (along_y + along_z) / 2) * field_mT.x / strength_mT,
          (along_y - (along_x + along_z) / 2) * field_mT.y / strength_mT,
          (along_z - (along_x + along_y) / 2) * field_mT.z / strength_mT};
}

}  // namespace tiltd
