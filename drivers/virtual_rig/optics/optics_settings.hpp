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

  int floor_level = 205;
  int wall_level = 45;
  int tile_level = 35;
  double uneven_light = 0.25;
  double drift = 0;
  double drift_period_s = 20;
  double noise = 3;
  double blur_px = 0.7;
  double exposure_ms = 4;
  int dust_specks = 0;

  GlareSettings glare;
  ShiftSettings shift;
  HandSettings hand;
};

void ListFields(OpticsSettings& settings, FieldList& fields);

}  // namespace tiltd
