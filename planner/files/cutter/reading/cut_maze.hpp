// Reads the maze that a cutter file cuts.
#pragma once

#include "planner/files/cutter/reading/cut_choice.hpp"

namespace tiltd {

// What is not given is taken from the file.
struct CutMazeOptions {
  std::optional<double> tile_mm;
  std::optional<double> unit_mm;
  std::optional<double> margin_mm;
  CutChoice choice;
};

// With `invert`, walls and channels are the other way round than they seem. Throws InputError.
MazeCells ReadCutMaze(const VectorDrawing& drawing, const CutMazeOptions& options, bool invert,
                      MazeRemarks& remarks);

}  // namespace tiltd
