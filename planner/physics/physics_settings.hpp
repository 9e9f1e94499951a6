// The constants of the physical model. docs/physics.md says where each comes from.
#pragma once

namespace tiltd {

class FieldList;

// Lengths that end in _tiles are in tile edges, so they grow with the tile.
struct PhysicsSettings {
  double clearance_tiles = 0.2;
  double bevel_tiles = 0.1;
  double tile_scatter_mm = 0.01;
  double cut_scatter_mm = 0.015;

  double speed_mm_s = 10;
  double drag_scatter_percent = 15;
  double wall_drag_tiles = 0.1;
  double turning_drag_tiles = 0.76;
  double friction = 0.3;
  double sunk_density_kg_m3 = 6580;

  double remanence_T = 1.3;
  bool dipoles = true;
  double dipole_reach_tiles = 24;

  double bond_gap_tiles = 0.1;
  double bond_offset_tiles = 0.3;
  double bond_angle_deg = 15;

  bool uniform_pull = false;
  double convergence_deg_per_mm = 0.53;
  double offset_x_mm = 0;
  double offset_y_mm = 0;
  double askew_deg = 0;

  double stride_tiles = 0.1;
};

// The tile and the pull for which `speed_mm_s` is stated: the paper's.
inline constexpr double kSpeedTile_mm = 0.5;
inline constexpr double kSpeedPull_mT_m = 900;

void ListFields(PhysicsSettings& settings, FieldList& fields);

// A uniform pull, and no friction, scatter or dipoles. Guided tiles then follow the tilt model.
PhysicsSettings IdealPhysics();

}  // namespace tiltd
