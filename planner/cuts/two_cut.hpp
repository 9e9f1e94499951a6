// A valid cut of a shape into two connected sides.
#pragma once

#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

struct TwoCut {
  std::vector<CellBox> first;
  std::vector<CellBox> second;
  Move join = Move::kDown;  // Right or down: how `first` slides onto `second`.
  bool straight = true;
};

// The same cut of the transposed shape.
TwoCut Transposed(TwoCut cut);

// The cut whose first side, which joins downwards, is the tiles marked in `upper`.
TwoCut CutBetween(const Shape& shape, const std::vector<bool>& upper);

// Per tile, the tile that lies in each direction, or -1.
using TileNeighbours = std::vector<std::array<int, 4>>;

TileNeighbours FindNeighbours(const Shape& shape);

// Marks what can be reached from `start` by steps for which may_step(from, to) holds, and returns
// how many tiles that is.
template <class MayStep>
int FloodTiles(const TileNeighbours& neighbours, int start, std::vector<bool>& reached,
               MayStep may_step) {
  std::vector<int> found = {start};
  reached[start] = true;
  for (std::size_t next = 0; next < found.size(); ++next) {
    const int from = found[next];
    for (const int to : neighbours[from]) {
      if (to < 0 || reached[to] || !may_step(from, to)) continue;
      reached[to] = true;
      found.push_back(to);
    }
  }
  return static_cast<int>(found.size());
}

}  // namespace tiltd
