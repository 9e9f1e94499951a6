// Move sequences as people write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/grid.hpp"

namespace tiltd {

// Letters, words or arrows, in any case, run together or apart: "drul", "d, r, u, l", "down right".
std::vector<Move> ParseMoves(std::string_view text, const Origin& origin);

std::string FormatMoves(const std::vector<Move>& moves);

}  // namespace tiltd
