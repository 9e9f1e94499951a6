// The field of six coils, anywhere in the plane of the maze.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "planner/physics/plane.hpp"

namespace tiltd {

// In the rig's axes: x to the right, y up, z toward the top coil.
struct LocalField {
  std::array<double, 3> flux_mT{};
  std::array<double, 3> along_x_mT_m{};  // The derivatives of the flux.
  std::array<double, 3> along_y_mT_m{};

  // The gradient of the flux's magnitude, which pulls whatever turns its moment to the field.
  [[nodiscard]] Vec2 Pull_mT_m() const;
};

// Takes a place from the coils' centre.
using FieldSource = std::function<LocalField(Vec2 at_mm)>;

// The paper's coils; docs/fields.md gives the source of each value.
struct CoilShape {
  int turns = 1200;
  double outer_diameter_mm = 127.5;
  double bore_mm = 73.1;
  double length_mm = 56;
  double separation_mm = 127.5;
  // Iron is not computed: a core in a side coil is these two factors.
  double core_field_gain = 2.63;
  double core_gradient_gain = 8.4;
};

// Right, left, up, down, top and bottom coil. A positive current shows the maze a north pole.
using SixCurrents = std::array<double, 6>;

class CoilField {
 public:
  // A side coil's field is squeezed toward its axis until its pull converges as stated.
  CoilField(const CoilShape& shape, double convergence_deg_per_mm);

  // Beyond the coils' faces, it gives the field at them.
  [[nodiscard]] LocalField At(const SixCurrents& currents_A, Vec2 at_mm) const;

  // One coil's current for this pull at the centre. Like the controller, it has the right and left
  // coils show north, and the other two south.
  [[nodiscard]] SixCurrents CurrentsToPull(Move move, double pull_mT_m) const;

  // What the winding gives by itself.
  [[nodiscard]] double air_convergence_deg_per_mm() const { return air_convergence_deg_per_mm_; }

 private:
  // Of one ampere without a core. The axis points from the centre to the coil.
  struct Sample {
    double axial_mT = 0;
    double radial_mT = 0;
    double axial_slope_mT_m = 0;  // Both along the axis.
    double radial_slope_mT_m = 0;
  };

  [[nodiscard]] Sample Look(double along_mm, double off_axis_mm) const;
  void AddSideCoil(LocalField& field, Vec2 axis, double current_A, Vec2 at_mm) const;
  void AddVerticalCoil(LocalField& field, double axis_z, double current_A, Vec2 at_mm) const;

  CoilShape shape_;
  double pitch_mm_;
  std::vector<Sample> table_;
  double air_convergence_deg_per_mm_ = 0;
  double squeeze_ = 1;
};

}  // namespace tiltd
