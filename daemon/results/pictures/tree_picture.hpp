// Draws how a shape comes apart, as a tree of its pieces.
#pragma once

#include <string>
#include <vector>

#include "planner/drawing/picture.hpp"
#include "planner/model/grid.hpp"

namespace tiltd {

struct PieceNode {
  std::vector<Cell> cells;  // In the coordinates of the whole shape.
  std::string caption;      // Such as "cut along x" or "convex".
  std::vector<int> children;
};

// Node 0 is the root. Each piece is coloured by the children it parts into. Of a very large tree
// the upper levels are drawn, and the picture says so.
Picture PictureOfTree(const std::vector<PieceNode>& nodes, const std::string& title);

}  // namespace tiltd
