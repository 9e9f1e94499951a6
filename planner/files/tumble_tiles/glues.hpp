// TumbleTiles' glues, and the bonding modes that they amount to.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/grid.hpp"

namespace tiltd {

// The labels on a tile's sides, in the order of Move: north, east, south, west. Empty is no glue.
using Glues = std::array<std::string, 4>;

Glues GluesOf(Bonding bonding, Colour colour);

// The mode in which `tiles` bond exactly as `glues`, one for each, would make them.
// For `unlike` it recolours the tiles by their glues, changing as few as it can.
// Throws InputError, naming the glues, if there is no such mode.
Bonding BondingOfGlues(std::vector<Glues> glues, std::vector<Tile>& tiles, const Origin& origin);

}  // namespace tiltd
