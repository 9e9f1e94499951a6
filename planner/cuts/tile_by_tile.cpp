#include "planner/cuts/tile_by_tile.hpp"

#include "planner/analysis/runs.hpp"
#include "planner/base/random.hpp"
#include "planner/cuts/sliding.hpp"
#include "planner/cuts/tree_building.hpp"

namespace tiltd {
namespace {

struct AddedTile {
  Cell tile;
  Move move;
};

// Takes off a tile that could have come head-on as the last one.
std::optional<AddedTile> TakeOneTile(std::vector<Cell>& cells, Bonding bonding,
                                     std::size_t first_try) {
  const auto has = [&](Cell cell) { return std::binary_search(cells.begin(), cells.end(), cell); };
  // Tiles with few neighbours go first, as taking others can leave arms that shield each other.
  for (int neighbours = 1; neighbours <= 3; ++neighbours) {
    for (std::size_t step = 0; step < cells.size(); ++step) {
      const Cell tile = cells[(first_try + step) % cells.size()];
      const auto touches = [&](Move move) { return has(tile + Offset(move)); };
      if (std::ranges::count_if(kAllMoves, touches) != neighbours) continue;
      std::vector<Cell> rest = cells;
      std::erase(rest, tile);
      if (!IsConnected(MakeShape(rest))) continue;
      const std::vector<CellBox> runs = RowRuns(rest);
      for (const Move move : kAllMoves) {
        if (touches(move) && CanSlideOnto(std::array{CellBox{tile, tile}}, runs, move, bonding)) {
          cells = std::move(rest);
          return AddedTile{tile, move};
        }
      }
    }
  }
  return std::nullopt;
}

Decomposition TreeOfOrder(const Shape& shape, const std::vector<AddedTile>& last_first, Cell seed) {
  Decomposition tree = WholeShapeTree(shape);
  int rest = 0;
  for (const auto [tile, move] : last_first) {
    const Decomposition::Node node = tree.nodes[rest];
    const bool tile_first = move == Move::kRight || move == Move::kDown;
    tree.tiles[tile_first ? node.begin : node.end - 1] = tile;
    SplitLeaf(tree, rest, tile_first ? 1 : node.end - node.begin - 1,
              tile_first ? move : Opposite(move));
    rest = tile_first ? tree.nodes[rest].second : tree.nodes[rest].first;
  }
  tree.tiles[tree.nodes[rest].begin] = seed;
  MeasureDepths(tree);
  return tree;
}

}  // namespace

Decomposed DecomposeTileByTile(const Shape& shape, Bonding bonding) {
  constexpr int kOrdersTried = 8;
  constexpr int kSeed = 1;
  Random random(kSeed);
  std::vector<Cell> cells;
  for (int attempt = 0; attempt < kOrdersTried; ++attempt) {
    cells = shape.cells;
    std::vector<AddedTile> order;
    while (const auto added = TakeOneTile(cells, bonding, attempt == 0 ? 0 : random.Next() >> 1)) {
      order.push_back(*added);
    }
    if (cells.size() == 1) return {TreeOfOrder(shape, order, cells.front())};
  }
  return {.stuck = cells};
}

}  // namespace tiltd
