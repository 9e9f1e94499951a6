// What can be read of a tile in the physical model.
#pragma once

#include <vector>

#include "planner/physics/plane.hpp"

namespace tiltd {

enum class TilePlace : std::uint8_t { kInMaze, kInWell, kLost };

struct TileState {
  Vec2 at;               // In cells, with y down.
  double angle_rad = 0;  // Clockwise, and not wrapped. A magnet's north pole points this way.
  Colour colour = Colour::kRed;
  TilePlace place = TilePlace::kInMaze;
  int part = 0;  // The first of the tiles that it is bonded with.

  // These are the same for all tiles of a part.
  double part_angle_rad = 0;
  bool touching = false;       // A wall or another part.
  double off_field_rad = 0;    // Between a magnet's moment and the coils' field.
  double neighbour_share = 0;  // Other magnets' share of the force on it, from 0 to 1.

  friend bool operator==(const TileState&, const TileState&) = default;
};

// In the order of the board's tiles.
using TileStates = std::vector<TileState>;

}  // namespace tiltd
