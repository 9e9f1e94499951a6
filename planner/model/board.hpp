// A maze and the tiles in it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "planner/model/grid.hpp"

namespace tiltd {

inline constexpr int kMaxBoardSide = 1'000'000;
inline constexpr std::size_t kMaxBoardCells = 250'000'000;

enum class Ground : std::uint8_t { kWall, kFree, kOutlet };

struct Board {
  int width = 0;
  int height = 0;
  std::vector<Ground> ground;  // Row by row.
  std::vector<Tile> tiles;

  [[nodiscard]] bool Contains(Cell cell) const {
    return cell.x >= 0 && cell.y >= 0 && cell.x < width && cell.y < height;
  }
  [[nodiscard]] std::size_t IndexOf(Cell cell) const {
    return static_cast<std::size_t>(cell.y) * width + cell.x;
  }
  // Outside the board is wall.
  [[nodiscard]] Ground At(Cell cell) const {
    return Contains(cell) ? ground[IndexOf(cell)] : Ground::kWall;
  }
  [[nodiscard]] bool IsWall(Cell cell) const { return At(cell) == Ground::kWall; }
  [[nodiscard]] bool IsOutlet(Cell cell) const { return At(cell) == Ground::kOutlet; }
  void Set(Cell cell, Ground value) { ground[IndexOf(cell)] = value; }

  friend bool operator==(const Board&, const Board&) = default;
};

Board MakeBoard(int width, int height, Ground fill);

// Rows of '#', '.', 'O', 'R' and 'B', with `tiles` in place of the board's own.
std::vector<std::string> DrawBoard(const Board& board, const std::vector<Tile>& tiles);

}  // namespace tiltd
