#include "daemon/cli/commands/planning/tree_text.hpp"

#include <fmt/core.h>

#include "planner/analysis/cell_box.hpp"

namespace tiltd {
namespace {

constexpr int kLargestDrawnPiece = 80;
constexpr std::size_t kMostDrawnPieces = 63;

std::vector<std::string> DrawPiece(const Decomposition& tree, const Decomposition::Node& node) {
  const std::span<const Cell> tiles = tree.TilesOf(node);
  const CellBox box = BoxAround(tiles);
  if (std::max(box.width(), box.height()) > kLargestDrawnPiece) return {};
  std::vector<std::string> rows(box.height(), std::string(box.width(), '.'));
  for (int tile = node.begin; tile < node.end; ++tile) {
    const Cell cell = tree.tiles[tile] - box.min;
    rows[cell.y][cell.x] = node.leaf() ? '#' : tile < tree.nodes[node.first].end ? 'A' : 'B';
  }
  return rows;
}

int LevelsToDraw(const Decomposition& tree) {
  std::vector<int> level = {0};
  int levels = 0;
  for (std::size_t pieces = 1; !level.empty() && pieces <= kMostDrawnPieces; ++levels) {
    std::vector<int> next;
    for (const int index : level) {
      const Decomposition::Node& node = tree.nodes[index];
      if (!node.leaf()) next.insert(next.end(), {node.first, node.second});
    }
    pieces += next.size();
    level = std::move(next);
  }
  return levels;
}

void DrawSubtree(const Decomposition& tree, const Decomposition::Node& node, int levels,
                 const std::string& margin, std::string& text) {
  const bool opens = !node.leaf() && levels > 1;
  text += DescribePiece(node);
  if (!node.leaf() && !opens) text += fmt::format(" (depth {} from here, not shown)", node.depth);
  for (const std::string& row : DrawPiece(tree, node)) {
    text += fmt::format("\n{}{} {}", margin, opens ? '|' : ' ', row);
  }
  if (!opens) return;
  text += "\n" + margin + "+- A: ";
  DrawSubtree(tree, tree.nodes[node.first], levels - 1, margin + "|  ", text);
  text += "\n" + margin + "`- B: ";
  DrawSubtree(tree, tree.nodes[node.second], levels - 1, margin + "   ", text);
}

}  // namespace

std::string DescribePiece(const Decomposition::Node& node) {
  const int tiles = node.end - node.begin;
  const std::string size = fmt::format("{} tile{}", tiles, tiles == 1 ? "" : "s");
  if (node.leaf()) return size + ", convex";
  return fmt::format("{}, {} cut, {}", size, node.straight ? "straight" : "bent",
                     IsHorizontal(node.join) ? "left and right" : "top and bottom");
}

std::string DrawTree(const Decomposition& tree) {
  std::string text;
  DrawSubtree(tree, tree.nodes.front(), LevelsToDraw(tree), "", text);
  return text;
}

}  // namespace tiltd
