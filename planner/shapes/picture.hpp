// Turns a picture's pixels into tiles.
#pragma once

#include <string>
#include <vector>

#include "planner/shapes/bitmap.hpp"
#include "planner/shapes/shape_file.hpp"

namespace tiltd {

Shape ShapeOfPicture(const Bitmap& bitmap, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes);

}  // namespace tiltd
