#include "planner/factory/meander/slabs.hpp"

#include "planner/analysis/runs.hpp"

namespace tiltd {

TilesByColumn::TilesByColumn(const Shape& shape) : runs_(shape.width) {
  for (const CellBox& run : ColumnRuns(shape)) runs_[run.min.x].push_back(run);
}

std::vector<Cell> TilesByColumn::Within(const CellBox& box) const {
  std::vector<Cell> tiles;
  for (int x = box.min.x; x <= box.max.x; ++x) {
    for (const CellBox& run : runs_[x]) {
      const int last = std::min(run.max.y, box.max.y);
      for (int y = std::max(run.min.y, box.min.y); y <= last; ++y) tiles.push_back({x, y});
    }
  }
  return tiles;
}

}  // namespace tiltd
