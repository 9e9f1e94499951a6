// Column convex shapes: their envelopes, and the fewest vertical cuts that leave convex parts.
#pragma once

#include <optional>
#include <vector>

#include "planner/model/shape.hpp"

namespace tiltd {

// Per column, the rows of its top and bottom tiles.
struct Envelopes {
  std::vector<int> upper;
  std::vector<int> lower;
};

// Empty unless the connected shape is column convex.
std::optional<Envelopes> FindEnvelopes(const Shape& shape);

// The columns that have a cut on their left, in order. Their number is d(P).
std::vector<int> ConvexCuts(const Envelopes& envelopes);

// The depth of a balanced tree of so many cuts: ⌈log2(1 + cuts)⌉.
int BalancedDepth(std::size_t cuts);

}  // namespace tiltd
