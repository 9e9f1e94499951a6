// Turns a picture into pixels or PDF, with Cairo and Pango in the media module, and saves it.
// Every function throws InputError.
#pragma once

#include <filesystem>
#include <opencv2/core/mat.hpp>

#include "planner/drawing/picture.hpp"

namespace tiltd {

// BGR, a pixel to a unit, with even sides, as video needs.
cv::Mat Rasterise(const Picture& picture);

// Paints the shapes, without the background, over what the BGR `image` holds.
void PaintOnto(cv::Mat& image, const Picture& picture);

// As .png, .svg or .pdf, by the ending. An SVG does not load the media module.
void WritePicture(const std::filesystem::path& path, const Picture& picture);

}  // namespace tiltd
