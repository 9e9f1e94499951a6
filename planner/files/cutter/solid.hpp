// The base and the walls as one solid, for a 3D printer.
#pragma once

#include <string>

#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

inline constexpr int kMaxSolidSide = 2000;
inline constexpr std::size_t kMaxSolidTriangles = 2'000'000;

struct SolidHeights {
  double floor_mm = 1;  // Below the well.
  double well_mm = 2;   // From the well's floor up to that of the channels.
  double walls_mm = 1;  // From there to the top.

  [[nodiscard]] double Total_mm() const { return floor_mm + well_mm + walls_mm; }
};

// Walls that meet only at a corner would share an edge, which no solid can. So a solid has at
// least this clearance.
double LeastSolidClearance_mm(double tile_mm);

// Binary STL in millimetres, with z up and the board's top row at the largest y. The kerf is not
// used. Throws InputError for sizes that leave no wall, and past the limits above.
std::string FormatSolidStl(const Board& board, CutSettings settings, const SolidHeights& heights);

}  // namespace tiltd
