// Reads the lines and curves of a DXF.
#pragma once

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

bool LooksLikeDxf(std::string_view text);

// The result refers to `text`. Throws InputError.
VectorDrawing ReadDxfStrokes(std::string_view text, const std::string& file);

}  // namespace tiltd
