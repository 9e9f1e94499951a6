// What the controller asks of the coils.
#pragma once

#include "planner/model/grid.hpp"

namespace tiltd {

struct Push {
  Move move = Move::kUp;
  double gradient_mT_m = 0;
  double lean_deg = 0;       // Clockwise from `move`, as the board is drawn.
  bool is_reversed = false;  // The coils show the other pole, which turns magnets and not the pull.

  bool operator==(const Push&) const = default;
};

}  // namespace tiltd
