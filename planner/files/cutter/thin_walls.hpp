// Finds the walls that would come out of the cutter too thin to last, or too small to glue.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

inline constexpr double kDefaultMinWallThickness_mm = 0.5;
// A smaller loose piece of wall is hard to hold with tweezers and to glue.
inline constexpr double kLeastIsland_mm2 = 4;

struct ThinWalls {
  std::size_t cells = 0;
  // Of the thinnest, the first that was met.
  Cell thinnest;
  double thinnest_mm = 0;
};

// Thickness is measured along rows and columns, from channel to channel.
ThinWalls FindThinWalls(const Board& board, const CutSettings& settings, double min_wall_mm);

// The fewest cells that make a wall so thick; at least one.
int WallCellsFor(const CutSettings& settings, double min_wall_mm);

// Opens every wall of fewer cells than `least`. Returns whether there was one.
bool OpenThinWalls(Board& board, int least);

// A piece of wall that the channels cut loose.
struct WallIsland {
  Cell first;  // In reading order.
  std::int64_t cells = 0;
};

// The smallest first.
std::vector<WallIsland> FindIslands(const Board& board);

// Returns whether there was one.
bool OpenSmallIslands(Board& board, int least_cells);

}  // namespace tiltd
