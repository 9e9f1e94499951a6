// A shape as runs of tiles, so that no work depends on the area of its bounding box.
#pragma once

#include <span>
#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// Rows become columns, in O(N).
Shape Transposed(const Shape& shape);

// The longest horizontal runs of cells that are in reading order; the runs are in that order too.
std::vector<CellBox> RowRuns(std::span<const Cell> cells);

// The longest vertical runs, from left to right and then from the top.
std::vector<CellBox> ColumnRuns(const Shape& shape);

// Calls visit(upper, lower) for the row runs that share an edge, in reading order.
template <class Visit>
void ForEachStackedPair(const std::vector<CellBox>& runs, Visit visit) {
  const int count = static_cast<int>(runs.size());
  for (int upper = 0, lower = 0; lower < count;) {
    const CellBox shadow = runs[upper] + Offset(Move::kDown);
    if (shadow.Overlaps(runs[lower])) visit(upper, lower);
    ++(shadow.max < runs[lower].max ? upper : lower);
  }
}

// The empty regions of a shape. All but the outside are holes.
struct Background {
  static constexpr int kOutside = 0;

  int regions = 1;
  std::vector<int> left_of;  // Per row run, the region at that end of it.
  std::vector<int> right_of;
};

// Empty cells that meet only at a corner are separate holes, but a cut can pass between them.
enum class Corners : bool { kSeparate, kConnect };

Background FindBackground(const std::vector<CellBox>& runs, Corners corners);

// The straight stretches of boundary between two reflex corners. A convex shape has none.
int CountDents(const Shape& shape);

}  // namespace tiltd
