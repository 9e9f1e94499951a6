// Turns a picture's pixels into tiles.
#pragma once

#include <string>
#include <vector>

#include "planner/files/shapes/bitmap.hpp"
#include "planner/files/shapes/shape_file.hpp"

namespace tiltd {

Shape ShapeOfPicture(ColourBitmap picture, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes);
Shape ShapeOfPicture(const Bitmap& bitmap, const std::string& file, const PictureOptions& options,
                     std::vector<std::string>& notes);

}  // namespace tiltd
