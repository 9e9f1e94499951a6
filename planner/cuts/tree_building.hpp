// Grows a decomposition tree from its root.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "planner/cuts/decomposition.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// A tree that is one leaf.
Decomposition WholeShapeTree(const Shape& shape);

// Cuts a leaf after its first `count` tiles.
void SplitLeaf(Decomposition& tree, int leaf, int count, Move join, bool straight = true);

// Call once the tree is complete.
void MeasureDepths(Decomposition& tree);

// Parallel cuts that leave convex parts.
struct MonotoneCuts {
  Move join = Move::kRight;
  std::vector<int> lines;  // The columns or rows that have a cut before them.
};

// Empty unless the shape is monotone.
std::optional<MonotoneCuts> FindMonotoneCuts(const Shape& shape);

// Makes a leaf, whose shape has its corner at `corner`, into a balanced tree of these cuts.
void SplitMonotoneLeaf(Decomposition& tree, int leaf, const Shape& shape, Cell corner,
                       const MonotoneCuts& cuts);

}  // namespace tiltd
