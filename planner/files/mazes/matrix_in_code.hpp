// A maze as a matrix in brackets, alone or within a MATLAB, Python, C or JSON file.
#pragma once

#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

// Reads the largest matrix, or the largest that has the name or first line `wanted`. Nothing if
// there is none. Throws InputError if it is a faulty one. No code is run.
std::optional<MazeCells> ReadMatrixInCode(std::string_view text, const std::string& file,
                                          const std::string& wanted, MazeRemarks& remarks);

}  // namespace tiltd
