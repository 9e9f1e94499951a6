// The constructed layout for tiles that can turn: every part zigzags one way, in its own channel.
#pragma once

#include <optional>

#include "planner/factory/layout.hpp"

namespace tiltd {

struct MeanderAims {
  BoardLimits limits;
  int latest_delivery = 0;
  double lean_per_cell = 0;  // The pull's slope, for each cell from the coil's axis.
};

// The variant with the fewest weak stops; those within the limits come first. The period is 4.
// Every monotone shape has one within the bounds on moves, unless the board would pass the limits
// of a plan. Of other shapes only some small ones do.
std::optional<FactoryLayout> LayOutMeander(const Shape& shape, const FactoryRules& rules,
                                           const MeanderAims& aims);

}  // namespace tiltd
