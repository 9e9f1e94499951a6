#include "planner/model/shape.hpp"

#include <algorithm>

#include "planner/base/disjoint_sets.hpp"
#include "planner/model/neighbours.hpp"

namespace tiltd {

Shape MakeShape(std::vector<Cell> cells) {
  if (cells.empty()) return {};
  if (!std::is_sorted(cells.begin(), cells.end())) std::sort(cells.begin(), cells.end());
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  const auto [left, right] =
      std::minmax_element(cells.begin(), cells.end(), [](Cell a, Cell b) { return a.x < b.x; });
  const Cell corner{left->x, cells.front().y};
  const int width = right->x - corner.x + 1;
  const int height = cells.back().y - corner.y + 1;
  for (Cell& cell : cells) cell = cell - corner;
  return {std::move(cells), width, height};
}

bool IsConnected(const Shape& shape) {
  int pieces = static_cast<int>(shape.cells.size());
  DisjointSets sets(pieces);
  ForEachTouchingPair(
      pieces, [&](int index) { return shape.cells[index]; },
      [&](int a, int b) { pieces -= sets.Join(a, b) ? 1 : 0; });
  return pieces == 1;
}

std::vector<std::string> DrawShape(const Shape& shape) {
  std::vector<std::string> rows(shape.height, std::string(shape.width, '.'));
  for (const Cell cell : shape.cells) rows[cell.y][cell.x] = '#';
  return rows;
}

}  // namespace tiltd
