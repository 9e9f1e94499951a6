#include "planner/physics/coil_field.hpp"

#include <algorithm>

namespace tiltd {
namespace {

constexpr double kMu0_mT_mm_per_A = 0.4 * std::numbers::pi;
constexpr double kMillimetresPerMetre = 1000;
// The table spans the gap between two coils, and as much away from the axis.
constexpr int kTablePitches = 48;
constexpr int kTableSide = kTablePitches + 1;
// A winding is cut into this many layers, of as many rings each.
constexpr int kRingLayers = 5;
// Stands in for the axis itself, where radial terms are 0/0.
constexpr double kOnAxis_pitches = 1e-3;

// One ampere in a ring: the flux along its axis (x) and away from it (y). The complete elliptic
// integrals come from the arithmetic-geometric mean.
Vec2 RingFlux_mT(double radius_mm, double along_mm, double off_mm) {
  constexpr double kConverged = 1e-9;
  const double far2 = (radius_mm + off_mm) * (radius_mm + off_mm) + along_mm * along_mm;
  const double near2 = (radius_mm - off_mm) * (radius_mm - off_mm) + along_mm * along_mm;
  double mean = 1;
  double root = std::sqrt(near2 / far2);
  double deficit = (1 - near2 / far2) / 2;
  double weight = 1;
  while (mean - root > kConverged) {
    const double half_gap = (mean - root) / 2;
    deficit += weight * half_gap * half_gap;
    weight *= 2;
    root = std::sqrt(mean * root);
    mean -= half_gap;
  }
  const double first_kind = std::numbers::pi / (mean + root);
  const double second_kind = first_kind * (1 - deficit);
  const double scale = kMu0_mT_mm_per_A / (2 * std::numbers::pi * std::sqrt(far2));
  const double radius2 = radius_mm * radius_mm;
  const double reach2 = off_mm * off_mm + along_mm * along_mm;
  const double radial = (radius2 + reach2) / near2 * second_kind - first_kind;
  return {scale * (first_kind + (radius2 - reach2) / near2 * second_kind),
          off_mm > 0 ? scale * along_mm / off_mm * radial : 0};
}

Vec2 WindingFlux_mT(const CoilShape& shape, double along_mm, double off_mm) {
  Vec2 sum;
  for (int layer = 0; layer < kRingLayers; ++layer) {
    const double radius_mm =
        std::lerp(shape.bore_mm, shape.outer_diameter_mm, (layer + 0.5) / kRingLayers) / 2;
    for (int ring = 0; ring < kRingLayers; ++ring) {
      const double ring_mm = shape.separation_mm / 2 + shape.length_mm * (ring + 0.5) / kRingLayers;
      sum += RingFlux_mT(radius_mm, along_mm - ring_mm, off_mm);
    }
  }
  // A north pole's flux points away from it, against the axis.
  return sum * (-1.0 * shape.turns / (kRingLayers * kRingLayers));
}

void AddInPlane(std::array<double, 3>& sum, Vec2 part) {
  sum[0] += part.x;
  sum[1] += part.y;
}

}  // namespace

Vec2 LocalField::Pull_mT_m() const {
  // What is left where fields cancel is rounding, whose direction means nothing.
  constexpr double kNoFlux_mT = 1e-9;
  const auto onto_flux = [&](const std::array<double, 3>& other) {
    return flux_mT[0] * other[0] + flux_mT[1] * other[1] + flux_mT[2] * other[2];
  };
  const double strength_mT = std::sqrt(onto_flux(flux_mT));
  if (strength_mT < kNoFlux_mT) return {};
  return Vec2{onto_flux(along_x_mT_m), onto_flux(along_y_mT_m)} * (1 / strength_mT);
}

CoilField::CoilField(const CoilShape& shape, double convergence_deg_per_mm)
    : shape_(shape), pitch_mm_(shape.separation_mm / kTablePitches) {
  const double nudge_mm = std::min(pitch_mm_, shape.length_mm / kRingLayers) / 100;
  for (int row = 0; row < kTableSide; ++row) {
    const double along_mm = row * pitch_mm_ - shape.separation_mm / 2;
    for (int column = 0; column < kTableSide; ++column) {
      const Vec2 before = WindingFlux_mT(shape, along_mm - nudge_mm, column * pitch_mm_);
      const Vec2 after = WindingFlux_mT(shape, along_mm + nudge_mm, column * pitch_mm_);
      const Vec2 flux = (before + after) * 0.5;
      const Vec2 slope = (after - before) * (kMillimetresPerMetre / (2 * nudge_mm));
      table_.push_back({flux.x, flux.y, slope.x, slope.y});
    }
  }
  const Vec2 pull = At({1}, {0, pitch_mm_}).Pull_mT_m();
  air_convergence_deg_per_mm_ = std::atan2(-pull.y, pull.x) / kDegree_rad / pitch_mm_;
  squeeze_ = convergence_deg_per_mm / std::abs(air_convergence_deg_per_mm_);
}

CoilField::Sample CoilField::Look(double along_mm, double off_axis_mm) const {
  const auto split = [](double pitches) {
    pitches = std::clamp<double>(pitches, 0, kTablePitches);
    const int whole = std::min(static_cast<int>(pitches), kTablePitches - 1);
    return std::pair(whole, pitches - whole);
  };
  const auto [row, down] = split(along_mm / pitch_mm_ + kTablePitches / 2.0);
  const auto [column, across] = split(off_axis_mm / pitch_mm_);
  Sample sum;
  const auto add = [&](int index, double share) {
    sum.axial_mT += share * table_[index].axial_mT;
    sum.radial_mT += share * table_[index].radial_mT;
    sum.axial_slope_mT_m += share * table_[index].axial_slope_mT_m;
    sum.radial_slope_mT_m += share * table_[index].radial_slope_mT_m;
  };
  const int first = row * kTableSide + column;
  add(first, (1 - down) * (1 - across));
  add(first + 1, (1 - down) * across);
  add(first + kTableSide, down * (1 - across));
  add(first + kTableSide + 1, down * across);
  return sum;
}

// The slopes away from the axis follow from those along it, as the field has no curl or divergence.
void CoilField::AddSideCoil(LocalField& field, Vec2 axis, double current_A, Vec2 at_mm) const {
  const double side_mm = Cross(axis, at_mm);
  const Vec2 outward = Vec2{-axis.y, axis.x} * (side_mm < 0 ? -1 : 1);
  const double off_mm =
      std::clamp(std::abs(side_mm) * squeeze_, kOnAxis_pitches * pitch_mm_, shape_.separation_mm);
  const Sample sample = Look(Dot(axis, at_mm), off_mm);
  const double spread_mT_m =
      -sample.axial_slope_mT_m - sample.radial_mT / off_mm * kMillimetresPerMetre;
  const Vec2 along_axis = axis * sample.axial_slope_mT_m + outward * sample.radial_slope_mT_m;
  const Vec2 along_outward = axis * sample.radial_slope_mT_m + outward * spread_mT_m;
  const double slope_gain = current_A * shape_.core_gradient_gain;
  AddInPlane(field.flux_mT, (axis * sample.axial_mT + outward * sample.radial_mT) *
                                (current_A * shape_.core_field_gain));
  AddInPlane(field.along_x_mT_m, (along_axis * axis.x + along_outward * outward.x) * slope_gain);
  AddInPlane(field.along_y_mT_m, (along_axis * axis.y + along_outward * outward.y) * slope_gain);
}

void CoilField::AddVerticalCoil(LocalField& field, double axis_z, double current_A,
                                Vec2 at_mm) const {
  const double off_mm = std::max(Length(at_mm), kOnAxis_pitches * pitch_mm_);
  const Vec2 outward = Heading(std::atan2(at_mm.y, at_mm.x));
  const Vec2 around{-outward.y, outward.x};
  const Sample sample = Look(0, off_mm);
  const double fan_mT_m = sample.radial_mT / off_mm * kMillimetresPerMetre;
  const Vec2 along_outward = outward * (current_A * (-sample.axial_slope_mT_m - fan_mT_m));
  const Vec2 along_around = around * (current_A * fan_mT_m);
  AddInPlane(field.flux_mT, outward * (current_A * sample.radial_mT));
  AddInPlane(field.along_x_mT_m, along_outward * outward.x + along_around * around.x);
  AddInPlane(field.along_y_mT_m, along_outward * outward.y + along_around * around.y);
  field.flux_mT[2] += axis_z * current_A * sample.axial_mT;
  field.along_x_mT_m[2] += axis_z * current_A * sample.radial_slope_mT_m * outward.x;
  field.along_y_mT_m[2] += axis_z * current_A * sample.radial_slope_mT_m * outward.y;
}

LocalField CoilField::At(const SixCurrents& currents_A, Vec2 at_mm) const {
  constexpr std::array<Vec2, 4> kSideAxes = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  LocalField field;
  for (std::size_t coil = 0; coil < currents_A.size(); ++coil) {
    if (currents_A[coil] == 0) continue;
    if (coil < kSideAxes.size()) {
      AddSideCoil(field, kSideAxes[coil], currents_A[coil], at_mm);
    } else {
      AddVerticalCoil(field, coil == kSideAxes.size() ? 1 : -1, currents_A[coil], at_mm);
    }
  }
  return field;
}

SixCurrents CoilField::CurrentsToPull(Move move, double pull_mT_m) const {
  constexpr std::array<int, 4> kCoilOfMove = {2, 0, 3, 1};
  SixCurrents currents_A{};
  currents_A[kCoilOfMove[static_cast<int>(move)]] =
      (IsHorizontal(move) ? 1 : -1) * pull_mT_m / Length(At({1}, {}).Pull_mT_m());
  return currents_A;
}

}  // namespace tiltd
