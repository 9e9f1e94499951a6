// What kind of polyomino a shape is, in O(N).
#pragma once

#include <optional>
#include <vector>

#include "planner/analysis/monotone.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

struct ShapeAnalysis {
  int holes = 0;
  bool holes_convex = true;
  // In reading order. A tile can be both: alone in one 2x2 square, and in another with just its
  // two neighbours.
  std::vector<Cell> convex_tiles;
  std::vector<Cell> reflex_tiles;
  std::optional<Envelopes> envelopes;
  // The cuts that d(P) counts, if the shape is column convex, and the same for rows.
  std::optional<std::vector<int>> column_cuts;
  std::optional<std::vector<int>> row_cuts;

  [[nodiscard]] bool column_convex() const { return column_cuts.has_value(); }
  [[nodiscard]] bool row_convex() const { return row_cuts.has_value(); }
  [[nodiscard]] bool convex() const { return column_convex() && row_convex(); }
  [[nodiscard]] bool monotone() const { return column_convex() || row_convex(); }
};

// The shape must be connected.
ShapeAnalysis AnalyzeShape(const Shape& shape);

}  // namespace tiltd
