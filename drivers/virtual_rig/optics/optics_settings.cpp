#include "drivers/virtual_rig/optics/optics_settings.hpp"

#include "planner/base/fields.hpp"

namespace tiltd {
namespace {

constexpr double kLatestOpticsEvent_s = 1e9;

void ListPlace(double& x, double& y, double& radius_cells, FieldList& fields) {
  fields.Add("x", x, -1, 2, "Where it lies, as a share of the board's width.");
  fields.Add("y", y, -1, 2, "Where it lies, as a share of the board's height.");
  fields.Add("radius_cells", radius_cells, 0.1, 10'000, "Half its width.");
}

void ListDisturbances(OpticsSettings& settings, FieldList& fields) {
  FieldList glare = fields.Section("glare");
  glare.Add("strength", settings.glare.strength, 0, 1000, "Grey levels added at its centre.");
  glare.Add("on_walls_only", settings.glare.on_walls_only,
            "Glossy walls shine, and the floor does not.");
  ListPlace(settings.glare.x, settings.glare.y, settings.glare.radius_cells, glare);

  FieldList shift = fields.Section("shift");
  shift.Add("at_s", settings.shift.at_s, 0, kLatestOpticsEvent_s, "When the maze is knocked.");
  shift.Add("x_cells", settings.shift.x_cells, -1000, 1000, "How far it goes to its right.");
  shift.Add("y_cells", settings.shift.y_cells, -1000, 1000, "How far it goes down.");

  FieldList hand = fields.Section("hand");
  hand.Add("from_s", settings.hand.from_s, 0, kLatestOpticsEvent_s, "When a hand reaches in.");
  hand.Add("until_s", settings.hand.until_s, 0, kLatestOpticsEvent_s, "When it leaves.");
  ListPlace(settings.hand.x, settings.hand.y, settings.hand.radius_cells, hand);
  hand.Add("level", settings.hand.level, 0, 255, "Its grey level.");
}

void ListUntidiness(OpticsSettings& settings, FieldList& fields) {
  fields.Add("corner_radius_cells", settings.corner_radius_cells, 0, 0.45,
             "Rounds the cut's corners.");
  fields.Add("wall_height_share", settings.wall_height_share, 0, 0.1,
             "The walls' height over the camera's distance. They hide floor away from the middle.");
  fields.Add("clear_walls", settings.clear_walls, "Only the walls' cut edges are dark.");
  fields.Add("meniscus_cells", settings.meniscus_cells, 0, 2,
             "Oil darkens the floor this far from a wall.");
  fields.Add("tile_shine", settings.tile_shine, 0, 1,
             "How far a tile's face goes from its own grey to the floor's.");
  fields.Add("glint_cells", settings.glint_cells, 0, 0.7,
             "The width of a white spot on each tile.");
  fields.Add("streaks_per_cell", settings.streaks_per_cell, 0, 1,
             "Streaks of oil, for each free cell.");
  fields.Add("lint_per_cell", settings.lint_per_cell, 0, 1, "Fibres of lint, likewise.");
  fields.Add("bubbles_per_cell", settings.bubbles_per_cell, 0, 1, "Air bubbles, likewise.");
}

}  // namespace

void ListFields(OpticsSettings& settings, FieldList& fields) {
  fields.Add("width_px", settings.width_px, 64, 8192, "Frame width, unless the board needs more.");
  fields.Add("height_px", settings.height_px, 64, 8192, "Frame height, likewise.");
  fields.Add("min_pixels_per_cell", settings.min_pixels_per_cell, 2, 64,
             "The frame grows to give every cell this many pixels.");
  fields.Add("margin", settings.margin, 0, 0.4, "Share of the frame left free on each side.");
  fields.Add("mirror", settings.mirror, "Mirror the board left to right, as seen from below.");
  fields.Add("turn_deg", settings.turn_deg, -360, 360, "Then turn it clockwise by this much.");
  fields.Add("perspective", settings.perspective, 0, 0.3,
             "How much shorter the far edge looks than the near one, as a share.");
  fields.Add("clearance_cells", settings.clearance_cells, 0, 0.9,
             "How much wider than the plan's the channels look, half of it on each side.");
  fields.Add("floor_level", settings.floor_level, 0, 255, "Grey level of a channel in full light.");
  fields.Add("wall_level", settings.wall_level, 0, 255, "Grey level of a wall in full light.");
  fields.Add("tile_level", settings.tile_level, 0, 255, "Grey level of a tile in full light.");
  fields.Add("uneven_light", settings.uneven_light, 0, 0.9,
             "Share of the light that is lost in the darkest corner.");
  fields.Add("drift", settings.drift, 0, 0.9, "Share of the light that comes and goes with time.");
  fields.Add("drift_period_s", settings.drift_period_s, 0.01, 1e6, "Period of that drift.");
  fields.Add("noise", settings.noise, 0, 30, "Standard deviation of a pixel, in grey levels.");
  fields.Add("blur_px", settings.blur_px, 0.3, 10, "Standard deviation of the lens's blur.");
  fields.Add("exposure_ms", settings.exposure_ms, 0, 100, "Moving tiles smear over this time.");
  fields.Add("dust_specks", settings.dust_specks, 0, 100'000, "Dark specks on the board.");
  ListUntidiness(settings, fields);
  ListDisturbances(settings, fields);
}

}  // namespace tiltd
