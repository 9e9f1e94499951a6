#include "drivers/virtual_rig/magnetics/electromagnets.hpp"

#include <cmath>
#include <numbers>
#include <vector>

namespace tiltd {
namespace {

constexpr double kMu0Over4Pi_mT_m_per_A = 1e-4;
constexpr double kMetresPerMillimetre = 1e-3;
// A winding is cut into this many layers, of as many rings each.
constexpr int kWindingLayers = 16;
// Few will do, since the field is wanted only on the ring's axis and right beside it.
constexpr int kPiecesPerRing = 8;
constexpr double kSlopeStep_m = 1e-6;

struct WirePiece {
  cv::Vec3d at_m;
  cv::Vec3d along_m;  // Its length in the current's direction, times the turns that it stands for.
};

cv::Vec3d UnitAlong(int axis) {
  cv::Vec3d unit;
  unit[axis % 3] = 1;
  return unit;
}

// Seen from the workspace the current runs anticlockwise, which makes that face a north pole.
std::vector<WirePiece> WindCoil(const MagnetSettings& coil, const cv::Vec3d& outward,
                                const cv::Vec3d& across) {
  constexpr double kArc_rad = 2 * std::numbers::pi / kPiecesPerRing;
  const double turns_per_ring = 1.0 * coil.turns / (kWindingLayers * kWindingLayers);
  std::vector<WirePiece> pieces;
  for (int piece = 0; piece < kPiecesPerRing; ++piece) {
    const cv::Vec3d spoke =
        across * std::cos(piece * kArc_rad) + outward.cross(across) * std::sin(piece * kArc_rad);
    for (int layer = 0; layer < kWindingLayers; ++layer) {
      const double diameter_mm =
          std::lerp(coil.bore_mm, coil.outer_diameter_mm, (layer + 0.5) / kWindingLayers);
      const double radius_m = diameter_mm / 2 * kMetresPerMillimetre;
      for (int ring = 0; ring < kWindingLayers; ++ring) {
        const double depth_mm =
            coil.separation_mm / 2 + coil.length_mm * (ring + 0.5) / kWindingLayers;
        pieces.push_back({outward * (depth_mm * kMetresPerMillimetre) + spoke * radius_m,
                          spoke.cross(outward) * (radius_m * kArc_rad * turns_per_ring)});
      }
    }
  }
  return pieces;
}

cv::Vec3d BiotSavart_mT_per_A(const std::vector<WirePiece>& pieces, const cv::Vec3d& at_m) {
  cv::Vec3d sum_per_m;
  for (const WirePiece& piece : pieces) {
    const cv::Vec3d reach_m = at_m - piece.at_m;
    const double distance_m = cv::norm(reach_m);
    sum_per_m += piece.along_m.cross(reach_m) / (distance_m * distance_m * distance_m);
  }
  return sum_per_m * kMu0Over4Pi_mT_m_per_A;
}

}  // namespace

Electromagnets::Electromagnets(const VirtualSettings& settings) {
  constexpr int kVerticalAxis = 2;
  const MagnetSettings& magnets = settings.field;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    const int axis = coil / 2;
    const std::vector<WirePiece> pieces =
        WindCoil(magnets, coil % 2 == 0 ? UnitAlong(axis) : -UnitAlong(axis), UnitAlong(axis + 1));
    const auto& leads = settings.wiring.coils[coil];
    const double strength = magnets.scale * leads.gain * (leads.reversed ? -1 : 1);
    // Iron is not computed: a core is the two gains that were reported for it.
    const bool has_core = magnets.cores && axis != kVerticalAxis;

    Response& response = outputs_.at(leads.output - 1);
    response.field_mT =
        BiotSavart_mT_per_A(pieces, {}) * (strength * (has_core ? magnets.core_field_gain : 1));
    for (int along = 0; along < 3; ++along) {
      const cv::Vec3d step_m = UnitAlong(along) * kSlopeStep_m;
      const cv::Vec3d rise_mT =
          BiotSavart_mT_per_A(pieces, step_m) - BiotSavart_mT_per_A(pieces, -step_m);
      response.slopes_mT_m += UnitAlong(along) * rise_mT.t() * (1 / (2 * kSlopeStep_m));
    }
    response.slopes_mT_m *= strength * (has_core ? magnets.core_gradient_gain : 1);
  }
}

cv::Vec3d Electromagnets::Field_mT(const CoilCurrents& outputs_A) const {
  cv::Vec3d field_mT;
  for (int i = 0; i < kCoilCount; ++i) field_mT += outputs_[i].field_mT * outputs_A[i];
  return field_mT;
}

cv::Vec3d Electromagnets::Pull_mT_m(const CoilCurrents& outputs_A) const {
  // What is left where fields cancel is rounding, whose direction means nothing.
  constexpr double kNoField_mT = 1e-9;
  const cv::Vec3d field_mT = Field_mT(outputs_A);
  const double strength_mT = cv::norm(field_mT);
  if (strength_mT < kNoField_mT) return {};
  cv::Matx33d slopes_mT_m;
  for (int i = 0; i < kCoilCount; ++i) slopes_mT_m += outputs_[i].slopes_mT_m * outputs_A[i];
  return slopes_mT_m * (field_mT / strength_mT);
}

}  // namespace tiltd
