// Tells a board on which something still travels, however slowly, from one that only jitters.
#pragma once

#include <vector>

#include "vision/observation.hpp"

namespace tiltd {

class MotionWatch {
 public:
  MotionWatch(std::size_t tiles, double travel_cells) : travel_cells_(travel_cells) {
    anchors_.reserve(2 * tiles + 64);
  }

  // Whether some tile is `travel_cells` from the place where it was last noted.
  bool Advanced(const std::vector<SeenTile>& tiles);

 private:
  double travel_cells_;
  std::vector<SeenTile> anchors_;  // By id.
};

// Whether no tile has moved since the frame before.
bool IsStill(const std::vector<SeenTile>& tiles);

}  // namespace tiltd
