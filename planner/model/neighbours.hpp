// Finds the cells that share an edge, without a grid.
#pragma once

#include "planner/model/grid.hpp"

namespace tiltd {

// Calls visit(i, j) once for each touching pair among `count` cells in reading order.
template <class CellAt, class Visit>
void ForEachTouchingPair(int count, CellAt cell_at, Visit visit) {
  int above = 0;
  for (int index = 0; index < count; ++index) {
    const Cell cell = cell_at(index);
    if (index > 0 && cell_at(index - 1) == cell + Offset(Move::kLeft)) visit(index - 1, index);
    const Cell wanted = cell + Offset(Move::kUp);
    while (cell_at(above) < wanted) ++above;
    if (cell_at(above) == wanted) visit(above, index);
  }
}

}  // namespace tiltd
