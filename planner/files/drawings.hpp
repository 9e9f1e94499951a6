// Boards and shapes drawn as text. `origin` is that of the first line.
#pragma once

#include <string_view>

#include "planner/base/errors.hpp"
#include "planner/model/board.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

Board ParseBoardDrawing(std::string_view text, const Origin& origin);

// Refuses an empty or disconnected drawing.
Shape ParseShapeDrawing(std::string_view text, const Origin& origin);

}  // namespace tiltd
