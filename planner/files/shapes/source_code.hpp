// Matrices and lists of cells as they are written in MATLAB, Python, C or JSON.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/files/shape_rows.hpp"
#include "planner/files/shapes/value_table.hpp"

namespace tiltd {

// Nothing unless the text has values in brackets. Code that would compute with them is refused.
std::optional<Shape> ParseSourceCode(std::string_view text, const Origin& origin,
                                     std::vector<std::string>& notes);

// Values as they would stand inside MATLAB's brackets.
ValueTable ReadBareValues(ShapeRows rows);

}  // namespace tiltd
