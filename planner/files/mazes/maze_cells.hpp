// A maze as a table of cells: what the readers of matrices, pictures and cutter files fill in.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/drawing/picture.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

inline constexpr int kMaxMazeSide = 4000;

// The first four have the numbers that a matrix gives them.
enum class MazeCell : std::uint8_t { kFree, kWall, kRed, kBlue, kOutlet };

std::string_view Word(MazeCell cell);

struct MazeCells {
  int width = 0;
  int height = 0;
  std::vector<MazeCell> cells;  // Row by row.

  MazeCell& operator[](Cell cell) {
    return cells[static_cast<std::size_t>(cell.y) * width + cell.x];
  }
  MazeCell operator[](Cell cell) const {
    return cells[static_cast<std::size_t>(cell.y) * width + cell.x];
  }

  // Swaps walls and free cells.
  void Invert();
  // From `first` up to, but without, the row and column of `end`.
  [[nodiscard]] MazeCells Cropped(Cell first, Cell end) const;
  [[nodiscard]] Board ToBoard() const;
};

// What a reader has to say beside its result.
struct MazeRemarks {
  std::vector<std::string> notes;     // How the file was read.
  std::vector<std::string> warnings;  // What was assumed or left out.
};

// From 0 to 255.
int BrightnessOf(HexColour colour);

// Red and blue are tiles, and green is outlet. Nothing for greys and other colours.
std::optional<MazeCell> CellOfHue(HexColour colour);

}  // namespace tiltd
