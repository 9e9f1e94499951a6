// The files that a laser cutter reads, in millimetres: cuts in red, engraving in blue.
#pragma once

#include <optional>
#include <string>

#include "planner/drawing/picture.hpp"
#include "planner/files/cutter/sheets.hpp"

namespace tiltd {

// AutoCAD 2000 DXF, with a closed polyline for each outline.
std::string FormatCutDxf(const CutPage& page);

// At true size, with hairline strokes.
Picture PictureOfCuts(const CutPage& page);

// That picture, with a group for each layer.
std::string FormatCutSvg(const CutPage& page);

// The sizes that our DXF and SVG note in a comment, if `text` has one.
std::optional<CutSettings> FindNotedSizes(std::string_view text);

}  // namespace tiltd
