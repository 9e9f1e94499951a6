// Tiles and parts that lie anywhere and at any angle, without overlapping.
#pragma once

#include "tests/vision/support/painter.hpp"

namespace tiltd {

struct LoosePart {
  std::vector<Cell> cells = {{0, 0}};
  double angle_deg = 0;
};

LoosePart Chain(int length, double angle_deg);
LoosePart RandomPart(Random& random, int tiles);

// Adds a part at a random place where it fits, if there is one, and slides it along `pull` until
// it meets something. Walls stand back by `setback_cells`.
void DropPart(const Board& board, const LoosePart& part, Point pull, double setback_cells,
              Random& random, std::vector<PaintedTile>& tiles);

}  // namespace tiltd
