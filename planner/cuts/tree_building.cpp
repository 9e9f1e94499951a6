#include "planner/cuts/tree_building.hpp"

#include "planner/analysis/monotone.hpp"
#include "planner/analysis/runs.hpp"

namespace tiltd {
namespace {

void SplitAtMedian(Decomposition& tree, int leaf, std::span<const int> lines, Cell corner,
                   Move join) {
  if (lines.empty()) return;
  const std::size_t median = lines.size() / 2;
  const std::span<const Cell> tiles = tree.TilesOf(tree.nodes[leaf]);
  const auto cut = std::partition_point(tiles.begin(), tiles.end(), [&](Cell tile) {
    return Along(tile - corner, join) < lines[median];
  });
  SplitLeaf(tree, leaf, static_cast<int>(cut - tiles.begin()), join);
  SplitAtMedian(tree, tree.nodes[leaf].first, lines.first(median), corner, join);
  SplitAtMedian(tree, tree.nodes[leaf].second, lines.subspan(median + 1), corner, join);
}

}  // namespace

Decomposition WholeShapeTree(const Shape& shape) {
  return {shape.cells, {{0, static_cast<int>(shape.cells.size())}}};
}

void SplitLeaf(Decomposition& tree, int leaf, int count, Move join, bool straight) {
  const int begin = tree.nodes[leaf].begin;
  const int end = tree.nodes[leaf].end;
  const int first = static_cast<int>(tree.nodes.size());
  tree.nodes[leaf] = {.begin = begin,
                      .end = end,
                      .first = first,
                      .second = first + 1,
                      .join = join,
                      .straight = straight};
  tree.nodes.push_back({begin, begin + count});
  tree.nodes.push_back({begin + count, end});
}

void MeasureDepths(Decomposition& tree) {
  for (auto node = tree.nodes.rbegin(); node != tree.nodes.rend(); ++node) {
    if (node->leaf()) continue;
    node->depth = 1 + std::max(tree.nodes[node->first].depth, tree.nodes[node->second].depth);
  }
}

std::optional<MonotoneCuts> FindMonotoneCuts(const Shape& shape) {
  if (const auto columns = FindEnvelopes(shape)) return {{Move::kRight, ConvexCuts(*columns)}};
  if (const auto rows = FindEnvelopes(Transposed(shape))) return {{Move::kDown, ConvexCuts(*rows)}};
  return std::nullopt;
}

void SplitMonotoneLeaf(Decomposition& tree, int leaf, const Shape& shape, Cell corner,
                       const MonotoneCuts& cuts) {
  auto tile = tree.tiles.begin() + tree.nodes[leaf].begin;
  if (cuts.join == Move::kDown) {
    for (const Cell cell : shape.cells) *tile++ = cell + corner;
  } else {
    for (const Cell cell : Transposed(shape).cells) *tile++ = Transposed(cell) + corner;
  }
  SplitAtMedian(tree, leaf, cuts.lines, corner, cuts.join);
}

}  // namespace tiltd
