// Decodes JPEG files.
#pragma once

#include <string>
#include <string_view>

#include "planner/files/shapes/bitmap.hpp"

namespace tiltd {

// Turned as its Exif data says, so as a viewer shows it. Refuses a damaged or unfinished file.
ColourBitmap DecodeJpegColours(std::string_view bytes, const std::string& file);

}  // namespace tiltd
