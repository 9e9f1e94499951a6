// A maze as a matrix: 0 is free, 1 wall, 2 a red tile and 3 a blue one.
#pragma once

#include "planner/base/errors.hpp"
#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

// From source code, a table or a drawing. Nothing if the text is none of those. `wanted` is the
// name or first line of a matrix in code. Throws InputError for a faulty one.
std::optional<MazeCells> ReadMatrixMaze(std::string text, const std::string& file,
                                        std::string_view wanted, MazeRemarks& remarks);

std::optional<MazeCell> CellOfNumber(double number);

// The message for a value that is no cell. `column` counts from 1.
std::string NoMazeCellMessage(std::string_view value, std::size_t column);

// Throws InputError past the limit.
void CheckMatrixSide(std::size_t cells, const Origin& origin);

}  // namespace tiltd
