// What the virtual camera sees besides the board: its view, its light and its flaws.
#pragma once

namespace tiltd {

class FieldList;

// Positions are shares of the board's width and height.
struct GlareSettings {
  double strength = 0;  // Grey levels added at the centre.
  double x = 0.3;
  double y = 0.3;
  double radius_cells = 3;
  bool on_walls_only = false;
};

struct ShiftSettings {
  double at_s = 0;
  double x_cells = 0;
  double y_cells = 0;
};

// A finger that reaches in from the board's right.
struct HandSettings {
  double from_s = 0;
  double until_s = 0;
  double x = 0.5;
  double y = 0.5;
  double radius_cells = 3;
  int level = 95;
};

struct OpticsSettings {
  int width_px = 640;
  int height_px = 480;
  double min_pixels_per_cell = 6;
  double margin = 0.04;

  bool mirror = false;
  double turn_deg = 0;
  double perspective = 0.04;

  double clearance_cells = 0;
  double corner_radius_cells = 0;
  double wall_height_share = 0;
  bool clear_walls = false;
  double meniscus_cells = 0.2;

  int floor_level = 172;
  int wall_level = 11;
  int tile_level = 14;
  double tile_shine = 0;
  double glint_cells = 0;
  double uneven_light = 0.25;
  double drift = 0;
  double drift_period_s = 20;
  double noise = 3;
  double blur_px = 0.7;
  double exposure_ms = 4;
  int dust_specks = 0;
  double streaks_per_cell = 0.02;
  double lint_per_cell = 0.01;
  double bubbles_per_cell = 0;

  GlareSettings glare;
  ShiftSettings shift;
  HandSettings hand;
};

void ListFields(OpticsSettings& settings, FieldList& fields);

}  // namespace tiltd
