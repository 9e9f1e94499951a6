// A maze as a picture drawn on a grid.
#pragma once

#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

// Dark is wall, light or transparent is free, red and blue are tiles, and green is outlet. Nothing
// unless the bytes are a PNG, JPEG or PBM file. A `pixels_per_cell` of 0 is found from the picture.
// Throws InputError.
std::optional<MazeCells> ReadMazePicture(std::string_view bytes, const std::string& file,
                                         double pixels_per_cell, MazeRemarks& remarks);

}  // namespace tiltd
