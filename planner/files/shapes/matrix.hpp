// Shapes as tables of numbers, saved by MATLAB, NumPy or a spreadsheet.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// Nothing if the text is not laid out as a matrix. Throws InputError if it is a faulty one.
// `headings` is the line above it, if any.
std::optional<Shape> ParseMatrix(std::string_view text, const Origin& origin,
                                 std::string_view headings = "",
                                 std::vector<std::string>* notes = nullptr);

}  // namespace tiltd
