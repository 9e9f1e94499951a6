// Reads the shapes of an SVG.
#pragma once

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

// The result refers to `text`. Throws InputError.
VectorDrawing ReadSvgStrokes(std::string_view text, const std::string& file);

}  // namespace tiltd
