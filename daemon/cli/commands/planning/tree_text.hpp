// A decomposition tree in words and characters.
#pragma once

#include <string>

#include "planner/cuts/decomposition.hpp"

namespace tiltd {

// Such as "9 tiles, straight cut, left and right".
std::string DescribePiece(const Decomposition::Node& node);

// Each piece is drawn with the sides of its cut as 'A' and 'B'. Of a large tree only the upper
// levels are given, and large pieces are not drawn.
std::string DrawTree(const Decomposition& tree);

}  // namespace tiltd
