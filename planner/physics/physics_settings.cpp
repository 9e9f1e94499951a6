#include "planner/physics/physics_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {

void ListFields(PhysicsSettings& settings, FieldList& fields) {
  fields.Add("clearance_tiles", settings.clearance_tiles, -0.9, 0.9,
             "Added to each channel's width, as `export` does.");
  fields.Add("bevel_tiles", settings.bevel_tiles, 0, 0.3,
             "Taken off the corners of tiles and walls.");
  fields.Add("tile_scatter_mm", settings.tile_scatter_mm, 0, 1,
             "The standard deviation of a tile's edge.");
  fields.Add("cut_scatter_mm", settings.cut_scatter_mm, 0, 1,
             "The standard deviation of a wall face's place.");
  fields.Add("speed_mm_s", settings.speed_mm_s, 0.1, 100,
             "Of a 0.5 mm tile at 900 mT/m, far from walls. It grows with the edge squared.");
  fields.Add("drag_scatter_percent", settings.drag_scatter_percent, 0, 50,
             "The standard deviation of a tile's drag.");
  fields.Add("wall_drag_tiles", settings.wall_drag_tiles, 0, 2,
             "A channel that is this much wider than a tile doubles the drag.");
  fields.Add("turning_drag_tiles", settings.turning_drag_tiles, 0.1, 3,
             "A turning tile is braked as if all its drag were at this radius.");
  fields.Add("friction", settings.friction, 0, 2,
             "Coulomb's coefficient, on walls, tiles and the floor.");
  fields.Add("sunk_density_kg_m3", settings.sunk_density_kg_m3, 0, 25'000,
             "A tile's density less the oil's.");
  fields.Add("remanence_T", settings.remanence_T, 0.01, 2, "Of a tile's material.");
  fields.Add("dipoles", settings.dipoles, "Whether bare magnets feel each other.");
  fields.Add("dipole_reach_tiles", settings.dipole_reach_tiles, 2, 200,
             "Magnets further apart than this ignore each other.");
  fields.Add("bond_gap_tiles", settings.bond_gap_tiles, 0.02, 0.3, "A bond closes this gap.");
  fields.Add("bond_offset_tiles", settings.bond_offset_tiles, 0.05, 0.45,
             "A bond lines up faces that are this far out of line.");
  fields.Add("bond_angle_deg", settings.bond_angle_deg, 1, 40,
             "A bond lines up faces that meet at this angle.");
  fields.Add("uniform_pull", settings.uniform_pull,
             "Every tile feels the field that is at the coils' centre.");
  fields.Add("convergence_deg_per_mm", settings.convergence_deg_per_mm, 0, 5,
             "How far a coil's pull leans toward its axis, for each millimetre off it.");
  fields.Add("offset_x_mm", settings.offset_x_mm, -1000, 1000,
             "The maze's centre lies this far to the right of the coils' centre.");
  fields.Add("offset_y_mm", settings.offset_y_mm, -1000, 1000, "And this far up.");
  fields.Add("askew_deg", settings.askew_deg, -45, 45,
             "The maze is turned this far anticlockwise, seen from above.");
  fields.Add("stride_tiles", settings.stride_tiles, 0.005, 0.2,
             "The most that a tile travels in one step of the calculation.");
}

PhysicsSettings IdealPhysics() {
  return {.tile_scatter_mm = 0,
          .cut_scatter_mm = 0,
          .drag_scatter_percent = 0,
          .wall_drag_tiles = 0,
          .friction = 0,
          .dipoles = false,
          .uniform_pull = true};
}

}  // namespace tiltd
