// The nearest shape that can be built.
#pragma once

#include <cstdint>
#include <vector>

#include "planner/cuts/decompose.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxRepairedTiles = 100'000;
inline constexpr std::int64_t kMaxRepairedArea = 1'000'000;  // Of the box around the shape.

struct Repair {
  Shape shape;
  // In reading order, in the coordinates of the given shape, and within its box.
  std::vector<Cell> added;
  std::vector<Cell> removed;
  bool fewest_possible = false;  // Else only the fewest that the search found.
};

// Joins pieces with the fewest tiles, then changes cells until there is a tree of valid cuts.
// The same shape always gets the same repair. Throws InputError past the limits.
Repair RepairShape(const Shape& pieces, Bonding bonding, CutStyle style = CutStyle::kAuto);

}  // namespace tiltd
