// Reads seen tiles as a board of the tilt model.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "planner/model/board.hpp"
#include "planner/physics/plane.hpp"
#include "vision/observation.hpp"

namespace tiltd {

struct Mismatch;

// For guided tiles: each must lie within the tolerance of a free cell of its own. A colour that
// the camera does not know is left to the nearest of the `expected` tiles. In reading order.
std::optional<std::vector<Tile>> ReadCentredTiles(const Board& board,
                                                  std::span<const SeenTile> seen,
                                                  const std::vector<Tile>& expected,
                                                  double tolerance_cells);

// For tiles that turn: each part is straightened and moved to the nearest cells that have room for
// it. Empty if a part is tilted too far, or has no room.
std::optional<std::vector<Tile>> ReadTurnedTiles(const Board& board, std::span<const SeenTile> seen,
                                                 const std::vector<Tile>& expected);

// Each seen tile in its nearest cell. One that is squarely in a planned cell takes that cell's
// colour; between two cells, its own is the better guess.
std::vector<Tile> ColouredAsPlanned(std::span<const SeenTile> seen,
                                    const std::vector<Tile>& planned);

// Compares by nearest cells, however far from their centres the tiles lie.
Mismatch CompareLoosely(std::span<const SeenTile> seen, const std::vector<Tile>& expected);

// From the seen tiles that are out of place to the goals that hold no tile, summed over them all.
Vec2 Shortfall_cells(std::span<const SeenTile> seen, std::span<const Cell> goals);

}  // namespace tiltd
