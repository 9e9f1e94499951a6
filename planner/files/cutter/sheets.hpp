// Turns a board into the paths of a laser cutter: a wall sheet, and a base plate with the well.
#pragma once

#include <string_view>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

inline constexpr std::string_view kWallsLayer = "WALLS_CUT";
inline constexpr std::string_view kEngraveLayer = "BASE_ENGRAVE";
inline constexpr std::string_view kBaseLayer = "BASE_CUT";

struct CutSettings {
  double tile_mm = 0.5;       // The pitch of the grid too, since bonded tiles touch.
  double clearance_mm = 0.1;  // Added to every channel's width, half on each side.
  double kerf_mm = 0.127;     // The width that the beam removes.
  double margin_mm = 3;       // Solid material around the board.
  bool with_walls = true;
  bool with_base = true;
};

// y runs down the page.
struct PagePoint {
  double x_mm = 0;
  double y_mm = 0;
};

struct CutLayer {
  std::string_view name;
  bool engraved = false;
  std::vector<std::vector<PagePoint>> outlines;  // Closed. Each comes before any that encloses it.
};

// The sheets side by side, seen from above.
struct CutPage {
  CutSettings settings;
  PagePoint size;
  PagePoint sheet_size;
  // The top left corner of cell (0, 0) on each sheet.
  PagePoint walls_origin;
  PagePoint base_origin;
  std::vector<CutLayer> layers;
  int wall_islands = 0;  // They fall out of the wall sheet, and are glued to their engraved places.
  int base_islands = 0;  // They are ringed by the well, and fall out of the base.
};

// Throws InputError for a clearance or kerf that would leave no wall or no channel.
void CheckCutSettings(const CutSettings& settings);

double UsualMargin_mm(double tile_mm);

// Checks the settings first.
CutPage LayOutSheets(const Board& board, const CutSettings& settings);

}  // namespace tiltd
