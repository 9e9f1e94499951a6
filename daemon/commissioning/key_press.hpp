// A key that the operator has pressed.
#pragma once

#include <optional>

#include "planner/model/grid.hpp"

namespace tiltd {

struct KeyPress {
  std::optional<Move> arrow;
  char letter = 0;  // In lower case; 0 for an arrow or another special key.
};

}  // namespace tiltd
