// Tells a board on which something still travels, however slowly, from one that only jitters.
#pragma once

#include <vector>

#include "vision/observation.hpp"

namespace tiltd {

class MotionWatch {
 public:
  explicit MotionWatch(std::size_t tiles) { anchors_.reserve(2 * tiles + 64); }

  // Whether some tile has left the place where it was last noted.
  bool Advanced(const std::vector<SeenTile>& tiles);

 private:
  std::vector<SeenTile> anchors_;  // By id.
};

// Whether no tile has moved since the frame before.
bool IsStill(const std::vector<SeenTile>& tiles);

}  // namespace tiltd
