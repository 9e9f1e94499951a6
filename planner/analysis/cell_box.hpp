// Rectangles of cells.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "planner/model/grid.hpp"

namespace tiltd {

// Both corners belong to the box.
struct CellBox {
  Cell min;
  Cell max;

  [[nodiscard]] int width() const { return max.x - min.x + 1; }
  [[nodiscard]] int height() const { return max.y - min.y + 1; }
  [[nodiscard]] std::int64_t area() const { return std::int64_t{width()} * height(); }
  [[nodiscard]] bool Contains(Cell cell) const {
    return cell.x >= min.x && cell.y >= min.y && cell.x <= max.x && cell.y <= max.y;
  }
  [[nodiscard]] bool Contains(const CellBox& box) const {
    return Contains(box.min) && Contains(box.max);
  }
  [[nodiscard]] bool Overlaps(const CellBox& box) const {
    return box.min.x <= max.x && box.min.y <= max.y && min.x <= box.max.x && min.y <= box.max.y;
  }
  [[nodiscard]] CellBox Grown(int margin) const {
    return {min - Cell{margin, margin}, max + Cell{margin, margin}};
  }

  friend bool operator==(const CellBox&, const CellBox&) = default;
  friend CellBox operator+(const CellBox& box, Cell by) { return {box.min + by, box.max + by}; }
};

inline CellBox BoxBetween(Cell a, Cell b) {
  return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

inline CellBox BoxAround(const CellBox& a, const CellBox& b) {
  return {BoxBetween(a.min, b.min).min, BoxBetween(a.max, b.max).max};
}

// There must be at least one box.
inline CellBox BoxAround(std::span<const CellBox> boxes) {
  CellBox around = boxes.front();
  for (const CellBox& box : boxes) around = BoxAround(around, box);
  return around;
}

inline CellBox BoxAround(std::span<const Cell> cells) {
  CellBox around{cells.front(), cells.front()};
  for (const Cell cell : cells) around = BoxAround(around, {cell, cell});
  return around;
}

// How far `cell` lies in the direction of `move`.
inline int Along(Cell cell, Move move) { return cell.x * Offset(move).x + cell.y * Offset(move).y; }

// How far the box reaches in the direction of `move`.
inline int Reach(const CellBox& box, Move move) {
  return std::max(Along(box.min, move), Along(box.max, move));
}

template <class Visit>
void ForEachCell(const CellBox& box, Visit visit) {
  for (int y = box.min.y; y <= box.max.y; ++y) {
    for (int x = box.min.x; x <= box.max.x; ++x) visit(Cell{x, y});
  }
}

inline std::vector<Cell> CellsOf(std::span<const CellBox> boxes) {
  std::vector<Cell> cells;
  for (const CellBox& box : boxes) ForEachCell(box, [&](Cell cell) { cells.push_back(cell); });
  return cells;
}

inline Cell Transposed(Cell cell) { return {cell.y, cell.x}; }
inline CellBox Transposed(const CellBox& box) { return {Transposed(box.min), Transposed(box.max)}; }

}  // namespace tiltd
