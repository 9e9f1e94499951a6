// Shapes as people bring them: drawings, matrices, lists of cells, and PNG, JPEG or PBM pictures.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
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
// `matrix` is the name or first line of one, where code holds several.
Shape ReadShapeFile(const std::filesystem::path& path, const PictureOptions& options = {},
                    std::vector<std::string>* notes = nullptr, std::string_view matrix = "");

// The same, from the bytes of a file.
Shape ParseShape(std::string bytes, const std::string& file, const PictureOptions& options = {},
                 std::vector<std::string>* notes = nullptr, std::string_view matrix = "");

}  // namespace tiltd
