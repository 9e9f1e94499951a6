// The rule for the stops of parts that can turn, and a count of a plan's stops that break it.
#pragma once

#include <algorithm>

#include "planner/model/plan.hpp"

namespace tiltd {

// Whether a centre lies a quarter of a cell or more inside the span of the faces that stop a part.
// `first` and `last` are the centres of the outermost ones.
inline bool IsCarriedBetween(double centre, int first, int last) {
  constexpr double kLeastMargin_cells = 0.25;
  return std::min(centre - first, last - centre) + 0.5 >= kLeastMargin_cells;
}

// The stops at which a part of the first copy ends a move neither carried, nor held up by a wall.
// That takes a wall beside it where it would fall, a cell or more behind the tile that it tips on.
// Each move of the cycle counts once in each place.
int CountWeakStops(const Plan& plan, int first_delivery);

}  // namespace tiltd
