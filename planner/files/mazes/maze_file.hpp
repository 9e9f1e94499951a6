// Mazes as labs have them: a matrix, a picture, a cutter file or a TumbleTiles board.
#pragma once

#include "planner/files/cutter/reading/cut_maze.hpp"
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

namespace tiltd {

// The limit of any but a TumbleTiles board, whose own is higher.
inline constexpr std::size_t kMaxMazeBytes = 64 * kMebibyte;

enum class MazeFormat { kTumbleTiles, kMatrix, kPicture, kDxf, kSvg };

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 5> kMazeFormatNames = {"tumbletiles", "matrix",
                                                                     "picture", "dxf", "svg"};

struct MazeOptions {
  CutMazeOptions cut;
  std::string matrix;          // Its name or first line, where code holds several.
  double pixels_per_cell = 0;  // 0 finds it from the picture.
  bool invert = false;         // Walls and free cells are the other way round.
  bool drop_glues = false;
};

struct MazeImport {
  MazeFormat format = MazeFormat::kMatrix;
  Plan plan;                         // Only a TumbleTiles board may give more than the board.
  std::vector<std::string> scripts;  // The files that such a board names.
  MazeRemarks remarks;
};

// The content decides the format, not the name. Throws InputError.
MazeImport ParseMaze(std::string bytes, const std::string& file, const MazeOptions& options = {});

}  // namespace tiltd
