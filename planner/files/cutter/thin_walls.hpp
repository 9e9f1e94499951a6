// Finds the walls that would come out of the cutter too thin to last.
#pragma once

#include <cstddef>

#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

struct ThinWalls {
  std::size_t cells = 0;
  // Of the thinnest, the first that was met.
  Cell thinnest;
  double thinnest_mm = 0;
};

// Thickness is measured along rows and columns, from channel to channel.
ThinWalls FindThinWalls(const Board& board, const CutSettings& settings, double min_wall_mm);

}  // namespace tiltd
