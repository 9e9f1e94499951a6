// What the readers of matrices share: the meaning of a value, and rows that become a maze.
#pragma once

#include "planner/base/errors.hpp"
#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

inline constexpr int kMaxMatrixLines = 1'000'000;

// In any notation, with a decimal point or comma; TRUE and FALSE too.
std::optional<double> ParseMatrixNumber(std::string_view text);

std::optional<MazeCell> CellOfNumber(double number);

// The message for a value that is no cell. `column` counts from 1.
std::string NoMazeCellMessage(std::string_view value, std::size_t column);

// Throws InputError past the limit.
void CheckMatrixSide(std::size_t cells, const Origin& origin);

struct MatrixRow {
  int line = 0;
  std::vector<MazeCell> cells;
};

// Throws InputError unless the rows are equally long.
MazeCells MazeOfRows(const std::vector<MatrixRow>& rows, const std::string& file);

}  // namespace tiltd
