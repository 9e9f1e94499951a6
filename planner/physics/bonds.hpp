// When two tiles bond, and what becomes of their parts.
#pragma once

#include "planner/physics/rigid_parts.hpp"

namespace tiltd {

// No two tiles bond whose centres are further apart.
inline constexpr double kBondReach_cells = 1.75;

// Makes one part of two, if a face of tile `a` meets one of tile `b` closely enough and the parts
// then fit together. Returns whether it did.
bool BondIfFacing(RigidParts& rigid, int a, int b, const PhysicsSettings& settings);

// Takes a tile out of its part. What it held together falls apart.
void BreakOut(RigidParts& rigid, int tile);

}  // namespace tiltd
