#include "daemon/results/pictures/tree_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "daemon/results/pictures/board_picture.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostDrawnPieces = 63;
constexpr double kPieceGap_px = 20;
constexpr double kLevelGap_px = 36;
constexpr double kBranchGap_px = 5;  // Between a piece and the lines that lead to it.
constexpr double kPieceCaption_px = 12;
constexpr double kTreeTitle_px = 18;
constexpr double kTreeTitleRow_px = 40;
constexpr double kTreeMargin_px = 24;
constexpr CellFit kWholeShapeFit = {.room_px = 240, .largest_cell_px = 16};
// Not red and blue, which stand for the tiles' own colours.
constexpr std::array<HexColour, 4> kPieceColours = {0x1f9e89, 0xe69f00, 0x7e62c9, 0x8a9a2b};

struct DrawnPiece {
  int node = 0;
  int level = 0;
  HexColour colour = palette::kWall;
  std::size_t first_child = 0;
  std::size_t child_count = 0;
  Picture picture;
  double children_px = 0;  // The width of its children's subtrees together.
  double span_px = 0;      // The width of its own subtree.
  double left_px = 0;
};

std::vector<DrawnPiece> ChooseUpperPieces(const std::vector<PieceNode>& nodes) {
  std::vector<DrawnPiece> pieces(1);
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    const std::vector<int>& children = nodes[pieces[index].node].children;
    if (pieces.size() + children.size() > kMostDrawnPieces) break;
    pieces[index].first_child = pieces.size();
    pieces[index].child_count = children.size();
    for (std::size_t child = 0; child < children.size(); ++child) {
      pieces.push_back(
          {children[child], pieces[index].level + 1, kPieceColours[child % kPieceColours.size()]});
    }
  }
  return pieces;
}

std::pair<Cell, Cell> CornerAndSize(const std::vector<Cell>& cells) {
  Cell low = cells.front();
  Cell high = low;
  for (const Cell cell : cells) {
    low = {std::min(low.x, cell.x), std::min(low.y, cell.y)};
    high = {std::max(high.x, cell.x), std::max(high.y, cell.y)};
  }
  return {low, high - low + Cell{1, 1}};
}

Picture PictureOfPiece(const std::vector<PieceNode>& nodes, const DrawnPiece& piece,
                       double cell_px) {
  const PieceNode& node = nodes[piece.node];
  const auto [corner, size] = CornerAndSize(node.cells);
  Picture tiles;
  if (node.children.empty()) AddCells(tiles, node.cells, cell_px, piece.colour);
  for (std::size_t child = 0; child < node.children.size(); ++child) {
    AddCells(tiles, nodes[node.children[child]].cells, cell_px,
             kPieceColours[child % kPieceColours.size()]);
  }
  Picture picture{std::ceil(std::max(size.x * cell_px, TextWidth(node.caption, kPieceCaption_px)))};
  picture.Insert(tiles, std::floor((picture.width - size.x * cell_px) / 2) - corner.x * cell_px,
                 -corner.y * cell_px);
  picture.Write({picture.width / 2, size.y * cell_px + kPieceCaption_px, kPieceCaption_px,
                 node.caption, palette::kFaint, Picture::Anchor::kMiddle});
  return picture;
}

void SpreadPieces(std::vector<DrawnPiece>& pieces) {
  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
    for (std::size_t child = 0; child < piece->child_count; ++child) {
      piece->children_px += pieces[piece->first_child + child].span_px;
    }
    piece->span_px = std::max(piece->children_px, piece->picture.width + kPieceGap_px);
  }
  for (const DrawnPiece& piece : pieces) {
    double left_px = piece.left_px + (piece.span_px - piece.children_px) / 2;
    for (std::size_t child = 0; child < piece.child_count; ++child) {
      pieces[piece.first_child + child].left_px = left_px;
      left_px += pieces[piece.first_child + child].span_px;
    }
  }
}

}  // namespace

Picture PictureOfTree(const std::vector<PieceNode>& nodes, const std::string& title) {
  const Cell size = CornerAndSize(nodes.front().cells).second;
  const double cell_px = FittingCell_px(std::max(size.x, size.y), kWholeShapeFit);
  std::vector<DrawnPiece> pieces = ChooseUpperPieces(nodes);
  std::vector<double> heights_px(pieces.back().level + 1);
  for (DrawnPiece& piece : pieces) {
    piece.picture = PictureOfPiece(nodes, piece, cell_px);
    heights_px[piece.level] = std::max(heights_px[piece.level], piece.picture.height);
  }
  SpreadPieces(pieces);
  std::vector<double> tops_px = {kTreeTitleRow_px};
  for (const double height_px : heights_px) {
    tops_px.push_back(tops_px.back() + height_px + kLevelGap_px);
  }

  Picture tree;
  const std::string cut_short =
      fmt::format(" (the top {} of {} pieces)", pieces.size(), nodes.size());
  tree.Write({.x = 0,
              .y = kTreeTitle_px / 2,
              .size = kTreeTitle_px,
              .text = title + (pieces.size() < nodes.size() ? cut_short : "")});
  // A thin line is sharp along the middle of a pixel.
  const auto middle_px = [](const DrawnPiece& piece) {
    return std::floor(piece.left_px + piece.span_px / 2) + 0.5;
  };
  for (const DrawnPiece& piece : pieces) {
    const double x = middle_px(piece);
    const double top_px = tops_px[piece.level];
    tree.Insert(piece.picture, std::floor(x - piece.picture.width / 2), top_px);
    const double fork_px = tops_px[piece.level + 1] - kLevelGap_px / 2 + 0.5;
    for (std::size_t child = 0; child < piece.child_count; ++child) {
      const double child_x = middle_px(pieces[piece.first_child + child]);
      tree.lines.push_back({.points = {{x, top_px + piece.picture.height + kBranchGap_px},
                                       {x, fork_px},
                                       {child_x, fork_px},
                                       {child_x, tops_px[piece.level + 1] - kBranchGap_px}},
                            .colour = palette::kFaint});
    }
  }
  return tree.WithMargin(kTreeMargin_px);
}

}  // namespace tiltd
