// Reads physical tiles back as cells of the tilt model.
#pragma once

#include <optional>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/physics/tile_state.hpp"

namespace tiltd {

// A part that is further from a right angle is not on the grid.
inline constexpr double kMostTilt_rad = 20 * kDegree_rad;

// The tiles of each part that is in the maze.
std::vector<std::vector<int>> PartsInMaze(const TileStates& tiles);

// The cells of a part's tiles, once it is straightened and moved to the nearest cell.
std::vector<Cell> NearestCells(const TileStates& tiles, const std::vector<int>& part);

// A cell for each tile in the maze; the others' are meaningless. Nothing if a part is tilted, or
// the tilt model would not take these cells as the same parts.
std::optional<std::vector<Cell>> ReadOntoGrid(const Plan& plan, const TileStates& tiles);

// The tiles in the maze at these cells, in reading order.
std::vector<Tile> TilesAt(const TileStates& tiles, const std::vector<Cell>& cells);

// Whether these cells are the plan's target; in any rotation, if the tiles can turn.
bool IsTarget(const Plan& plan, TileKind kind, std::vector<Cell> cells);

}  // namespace tiltd
