// A tree of valid 2-cuts that takes a shape apart into convex parts.
#pragma once

#include <span>
#include <vector>

#include "planner/model/grid.hpp"

namespace tiltd {

struct Decomposition {
  struct Node {
    int begin = 0;  // Its part is tiles[begin, end).
    int end = 0;
    int first = -1;  // The two sides of its cut, or -1 in a leaf.
    int second = -1;
    Move join = Move::kRight;  // Right or down: how `first` slides onto `second`.
    bool straight = true;
    int depth = 0;  // Of the subtree; 0 in a leaf.

    [[nodiscard]] bool leaf() const { return first < 0; }
  };

  std::vector<Cell> tiles;  // In the whole shape's coordinates.
  std::vector<Node> nodes;  // The root comes first, and every node before its sides.

  [[nodiscard]] std::span<const Cell> TilesOf(const Node& node) const {
    return std::span(tiles).subspan(node.begin, node.end - node.begin);
  }
  [[nodiscard]] int depth() const { return nodes.front().depth; }
};

}  // namespace tiltd
