// The files that a laser cutter reads, in millimetres: cuts in red, engraving in blue.
#pragma once

#include <string>

#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

// AutoCAD 2000 DXF, with a closed polyline for each outline.
std::string FormatCutDxf(const CutPage& page);

// SVG with hairline strokes, and a group for each layer.
std::string FormatCutSvg(const CutPage& page);

}  // namespace tiltd
