// A shape cut by rows and columns into slabs, each of which a meander's move joins to the others.
#pragma once

#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

inline constexpr int kMeanderPeriod = 4;

// The cycle is right, up, left, up. Steps count from 1.
inline Move MeanderMove(int step) {
  if (step % 2 == 0) return Move::kUp;
  return step % kMeanderPeriod == 1 ? Move::kRight : Move::kLeft;
}

// A piece that one move makes of its slabs, or just carries on if there is only one. The slabs were
// lined up by the move before. A piece without any is a tile that comes from a hopper.
struct SlabTree {
  CellBox box;                  // The piece is all of the shape's tiles within it.
  std::vector<SlabTree> slabs;  // The rear one first.
};

// Finds the tiles of a box in time that does not depend on its height.
class TilesByColumn {
 public:
  explicit TilesByColumn(const Shape& shape);

  [[nodiscard]] std::vector<Cell> Within(const CellBox& box) const;

 private:
  std::vector<std::vector<CellBox>> runs_;
};

}  // namespace tiltd
