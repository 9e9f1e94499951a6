// Makes one piece of several, by adding tiles.
#pragma once

#include <functional>
#include <vector>

#include "planner/model/shape.hpp"

namespace tiltd {

struct Joining {
  std::vector<Cell> added;  // Within the shape's box.
  bool fewest = false;      // No fewer tiles would do. False if the search ran out of work.
};

// Of equally short joinings, it takes the first that `is_good` likes, if it meets one.
Joining JoinPieces(const Shape& pieces,
                   const std::function<bool(const std::vector<Cell>& added)>& is_good);

}  // namespace tiltd
