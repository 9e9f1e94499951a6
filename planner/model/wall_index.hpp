// A board's walls and outlets as bits, for finding the next wall 64 cells at a time.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

class WallIndex {
 public:
  explicit WallIndex(const Board& board);

  // How many cells a lone tile at `cell` can travel.
  [[nodiscard]] int FreeRun(Cell cell, Move move) const {
    const bool horizontal = IsHorizontal(move);
    const std::uint64_t* words = horizontal ? rows_.data() : columns_.data();
    const std::size_t bit = horizontal ? RowBit(cell) : ColumnBit(cell);
    std::size_t word = bit / 64;
    if (move == Move::kRight || move == Move::kDown) {
      std::uint64_t walls = words[word] & (~std::uint64_t{0} << bit % 64);
      while (walls == 0) walls = words[++word];
      return static_cast<int>(word * 64 + std::countr_zero(walls) - bit) - 1;
    }
    std::uint64_t walls = words[word] & (~std::uint64_t{0} >> (63 - bit % 64));
    while (walls == 0) walls = words[--word];
    return static_cast<int>(bit - (word * 64 + 63 - std::countl_zero(walls))) - 1;
  }

  [[nodiscard]] bool IsOutlet(Cell cell) const {
    return (outlets_[RowBit(cell) / 64] >> RowBit(cell) % 64 & 1) != 0;
  }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }

 private:
  // One wall bit stands before each line and after the last, so that no scan runs out.
  [[nodiscard]] std::size_t RowBit(Cell cell) const {
    return static_cast<std::size_t>(cell.y) * (width_ + 1) + cell.x + 1;
  }
  [[nodiscard]] std::size_t ColumnBit(Cell cell) const {
    return static_cast<std::size_t>(cell.x) * (height_ + 1) + cell.y + 1;
  }

  int width_;
  int height_;
  std::vector<std::uint64_t> rows_;
  std::vector<std::uint64_t> columns_;
  std::vector<std::uint64_t> outlets_;
};

}  // namespace tiltd
