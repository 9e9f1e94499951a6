// Shapes as people bring them: drawings, matrices, lists of cells, and PNG, JPEG or PBM pictures.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "planner/model/shape.hpp"

namespace tiltd {

// How a picture stands for a shape. Text needs no options.
struct PictureOptions {
  double pixels_per_tile = 0;  // 0 finds it from the picture.
  bool light_tiles = false;    // The darkest colour is the ground.
  bool dark_tiles = false;     // The lightest is.
};

// The content decides the format, not the name; "-" is standard input. Throws InputError, also
// for an empty shape, and ShapeInPieces. What had to be assumed is added to `notes`.
Shape ReadShapeFile(const std::filesystem::path& path, const PictureOptions& options = {},
                    std::vector<std::string>* notes = nullptr);

// The same, from the bytes of a file.
Shape ParseShape(std::string bytes, const std::string& file, const PictureOptions& options = {},
                 std::vector<std::string>* notes = nullptr);

}  // namespace tiltd
