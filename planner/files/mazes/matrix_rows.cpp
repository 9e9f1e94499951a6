#include "planner/files/mazes/matrix_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "planner/base/text.hpp"

namespace tiltd {

std::optional<double> ParseMatrixNumber(std::string_view text) {
  constexpr std::size_t kLongestNumber = 40;
  if (text.size() == 1 && text[0] >= '0' && text[0] <= '9') return text[0] - '0';
  if (text.size() <= 1 || text.size() > kLongestNumber) return std::nullopt;
  if (const std::optional<double> number = ParseNumber(text)) return number;
  std::string word = Lowercase(text);
  if (word == "true" || word == "false") return word == "true" ? 1 : 0;
  std::ranges::replace(word, ',', '.');
  return ParseNumber(word);
}

std::optional<MazeCell> CellOfNumber(double number) {
  for (const MazeCell cell : {MazeCell::kFree, MazeCell::kWall, MazeCell::kRed, MazeCell::kBlue}) {
    if (number == static_cast<int>(cell)) return cell;
  }
  return std::nullopt;
}

std::string NoMazeCellMessage(std::string_view value, std::size_t column) {
  return fmt::format(
      "{} in column {} is no cell of a maze; use 0 (free), 1 (wall), 2 (red tile) or 3 (blue tile)",
      Quoted(value), column);
}

void CheckMatrixSide(std::size_t cells, const Origin& origin) {
  if (cells <= kMaxMazeSide) return;
  throw InputError(origin,
                   fmt::format("the matrix is past the limit of {} cells a side; crop it to "
                               "the maze",
                               kMaxMazeSide));
}

MazeCells MazeOfRows(const std::vector<MatrixRow>& rows, const std::string& file) {
  const std::size_t width = rows.front().cells.size();
  CheckMatrixSide(std::max(width, rows.size()), {file});
  MazeCells maze{static_cast<int>(width), static_cast<int>(rows.size())};
  for (const MatrixRow& row : rows) {
    if (row.cells.size() != width) {
      throw InputError({file, row.line},
                       fmt::format("this row has {} values but the first has {}; give every cell a "
                                   "value",
                                   row.cells.size(), width));
    }
    maze.cells.insert(maze.cells.end(), row.cells.begin(), row.cells.end());
  }
  return maze;
}

}  // namespace tiltd
