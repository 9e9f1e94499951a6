// The baseline: a tree in which every cut takes off one tile.
#pragma once

#include "planner/cuts/decompose.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxSequentialTiles = 500;

// Failure proves nothing, since only some orders are tried.
Decomposed DecomposeTileByTile(const Shape& shape, Bonding bonding);

}  // namespace tiltd
