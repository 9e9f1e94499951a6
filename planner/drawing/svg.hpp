// Writes a picture as SVG.
#pragma once

#include <string>

#include "planner/drawing/picture.hpp"

namespace tiltd {

// Fit to be a file or a part of a page. Text stays text, and is escaped here. Cairo's SVG would
// turn it into outlines, and has no layers.
std::string ToSvg(const Picture& picture);

}  // namespace tiltd
