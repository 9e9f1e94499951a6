// Shapes as 0/1 matrices, saved by MATLAB, NumPy or a spreadsheet.
#pragma once

#include <optional>
#include <string_view>

#include "planner/base/errors.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// Nothing if the text is not laid out as a matrix. Throws InputError if it is a faulty one.
std::optional<Shape> ParseMatrix(std::string_view text, const Origin& origin);

}  // namespace tiltd
