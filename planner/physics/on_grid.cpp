#include "planner/physics/on_grid.hpp"

#include <algorithm>
#include <map>

#include "planner/base/disjoint_sets.hpp"

namespace tiltd {

std::vector<std::vector<int>> PartsInMaze(const TileStates& tiles) {
  std::vector<std::vector<int>> parts(tiles.size());
  for (int tile = 0; tile < std::ssize(tiles); ++tile) {
    if (tiles[tile].place == TilePlace::kInMaze) parts[tiles[tile].part].push_back(tile);
  }
  std::erase_if(parts, [](const std::vector<int>& part) { return part.empty(); });
  return parts;
}

std::vector<Cell> NearestCells(const TileStates& tiles, const std::vector<int>& part) {
  const TileState& first = tiles[part.front()];
  const Vec2 tilt = Heading(std::remainder(first.angle_rad, kRightAngle_rad));
  std::vector<Cell> cells;
  Vec2 origin;
  for (const int tile : part) {
    cells.push_back(NearestCell(TurnedBack(tiles[tile].at - first.at, tilt)));
    origin += (tiles[tile].at - ToVec2(cells.back())) * (1.0 / part.size());
  }
  for (Cell& cell : cells) cell = cell + NearestCell(origin);
  return cells;
}

std::optional<std::vector<Cell>> ReadOntoGrid(const Plan& plan, const TileStates& tiles) {
  std::vector<Cell> cells(tiles.size());
  std::map<Cell, int> occupants;
  for (const std::vector<int>& part : PartsInMaze(tiles)) {
    if (Tilt_rad(tiles[part.front()].angle_rad) > kMostTilt_rad) return std::nullopt;
    const std::vector<Cell> nearest = NearestCells(tiles, part);
    for (std::size_t index = 0; index < part.size(); ++index) {
      const Cell cell = cells[part[index]] = nearest[index];
      if (plan.board.IsWall(cell) || !occupants.emplace(cell, part[index]).second) {
        return std::nullopt;
      }
    }
  }
  // On the grid, tiles are one part exactly if bonds link them.
  DisjointSets linked(tiles.size());
  for (const auto& [cell, tile] : occupants) {
    for (const Move side : {Move::kRight, Move::kDown}) {
      const auto next = occupants.find(cell + Offset(side));
      if (next == occupants.end()) continue;
      if (Bonds(plan.bonding, tiles[tile].colour, tiles[next->second].colour)) {
        linked.Join(tile, next->second);
      }
    }
  }
  for (const auto& [cell, tile] : occupants) {
    if (linked.Find(tile) != tiles[tile].part) return std::nullopt;
  }
  return cells;
}

std::vector<Tile> TilesAt(const TileStates& tiles, const std::vector<Cell>& cells) {
  std::vector<Tile> placed;
  for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
    if (tiles[tile].place != TilePlace::kInMaze) continue;
    placed.push_back({cells[tile], tiles[tile].colour});
  }
  std::sort(placed.begin(), placed.end());
  return placed;
}

bool IsTarget(const Plan& plan, TileKind kind, std::vector<Cell> cells) {
  if (!plan.target) return true;
  for (int turn = 0; turn < (kind == TileKind::kGuided ? 1 : 4); ++turn) {
    if (MakeShape(cells) == *plan.target) return true;
    for (Cell& cell : cells) cell = QuarterTurned(cell, 1);
  }
  return false;
}

}  // namespace tiltd
