// A small set of cells with one word for each row, so that a whole maze is inspected in
// microseconds.
#pragma once

#include <cstdint>
#include <vector>

#include "planner/analysis/cell_box.hpp"

namespace tiltd {

// Every cell and box that is passed in must lie within the grid.
class BitGrid {
 public:
  static constexpr int kWidth = 128;

  void Clear(int height) { rows_.assign(height, 0); }
  [[nodiscard]] int height() const { return static_cast<int>(rows_.size()); }

  [[nodiscard]] bool Has(Cell cell) const { return (rows_[cell.y] >> cell.x & 1) != 0; }
  void Add(const CellBox& box) {
    const Row mask = MaskOf(box);
    for (int y = box.min.y; y <= box.max.y; ++y) rows_[y] |= mask;
  }
  [[nodiscard]] int Count(const CellBox& box) const {
    const Row mask = MaskOf(box);
    int count = 0;
    for (int y = box.min.y; y <= box.max.y; ++y) count += CountBits(rows_[y] & mask);
    return count;
  }
  // Of the pattern in the box, wherever the box lies.
  [[nodiscard]] std::uint64_t Hash(const CellBox& box, std::uint64_t seed) const;

  // Fills every gap of fewer than `least` cells along a row or a column. So many cells along the
  // grid's edges must be empty.
  void FillGaps(int least);
  // The places where two cells of the set meet at a corner and nowhere else.
  [[nodiscard]] int CountCornerContacts() const;
  // For a set that is one piece: the regions that it encloses,
  [[nodiscard]] int CountHoles() const;
  // and those of fewer than `least` cells.
  [[nodiscard]] int CountSmallHoles(int least) const;

  [[nodiscard]] std::vector<CellBox> Runs() const;

 private:
  __extension__ using Row = unsigned __int128;

  static Row MaskOf(const CellBox& box) { return (Row{2} << box.max.x) - (Row{1} << box.min.x); }
  // Few bits are set wherever this is used.
  static int CountBits(Row row) {
    int count = 0;
    for (; row != 0; row &= row - 1) ++count;
    return count;
  }
  [[nodiscard]] bool TopsSmallHole(Row cell, int y, int least) const;

  std::vector<Row> rows_;
};

inline std::uint64_t MixHash(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 29;
}

}  // namespace tiltd
