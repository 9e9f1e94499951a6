// A maze as the binary file that numpy.save writes.
#pragma once

#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

inline constexpr std::string_view kNumpyMark = "\x93NUMPY";

// Throws InputError.
MazeCells ReadNumpyMaze(std::string_view bytes, const std::string& file);

}  // namespace tiltd
