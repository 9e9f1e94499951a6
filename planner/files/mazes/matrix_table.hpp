// A maze as a table of values: CSV, a paste from a spreadsheet, or what MATLAB prints.
#pragma once

#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

// Nothing if the text is no such table. Throws InputError if it is a faulty one.
std::optional<MazeCells> ReadMatrixTable(std::string_view text, const std::string& file,
                                         MazeRemarks& remarks);

}  // namespace tiltd
