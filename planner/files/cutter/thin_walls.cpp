#include "planner/files/cutter/thin_walls.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/files/cutter/outlines.hpp"

namespace tiltd {
namespace {

constexpr double kWallRounding_mm = 1e-9;

}  // namespace

ThinWalls FindThinWalls(const Board& board, const CutSettings& settings, double min_wall_mm) {
  ThinWalls thin;
  std::vector<bool> counted(board.ground.size());
  // The wall that ends before the open `cell`, and began after the open cell at `last_open`.
  const auto check_wall = [&](Cell cell, Cell step, int position, int& last_open) {
    const int length = last_open < 0 ? 0 : position - last_open - 1;
    last_open = position;
    const double thickness_mm = length * settings.tile_mm - settings.clearance_mm;
    if (length == 0 || thickness_mm + kWallRounding_mm >= min_wall_mm) return;
    if (thin.cells == 0 || thickness_mm < thin.thinnest_mm) {
      thin.thinnest = cell - step * length;
      thin.thinnest_mm = thickness_mm;
    }
    for (int back = 1; back <= length; ++back) {
      const std::size_t index = board.IndexOf(cell - step * back);
      thin.cells += counted[index] ? 0 : 1;
      counted[index] = true;
    }
  };
  std::vector<int> last_open_y(board.width, -1);
  for (int y = 0; y < board.height; ++y) {
    int last_open_x = -1;
    for (int x = 0; x < board.width; ++x) {
      if (board.IsWall({x, y})) continue;
      check_wall({x, y}, {1, 0}, x, last_open_x);
      check_wall({x, y}, {0, 1}, y, last_open_y[x]);
    }
  }
  return thin;
}

int WallCellsFor(const CutSettings& settings, double min_wall_mm) {
  const double cells = (min_wall_mm + settings.clearance_mm - kWallRounding_mm) / settings.tile_mm;
  return std::max(1, static_cast<int>(std::ceil(cells)));
}

bool OpenThinWalls(Board& board, int least) {
  int passes = 0;
  // Opening one wall can leave another thin.
  for (bool opened = least > 1; opened; ++passes) {
    opened = false;
    const auto open_wall = [&](Cell cell, Cell step, int position, int& last_open) {
      const int before = std::exchange(last_open, position);
      if (before < 0 || position - before > least) return;
      for (int back = 1; back < position - before; ++back) {
        board.Set(cell - step * back, Ground::kFree);
        opened = true;
      }
    };
    std::vector<int> last_open_y(board.width, -1);
    for (int y = 0; y < board.height; ++y) {
      int last_open_x = -1;
      for (int x = 0; x < board.width; ++x) {
        if (board.ground[board.IndexOf({x, y})] == Ground::kWall) continue;
        open_wall({x, y}, {1, 0}, x, last_open_x);
        open_wall({x, y}, {0, 1}, y, last_open_y[x]);
      }
    }
  }
  return passes > 1;
}

std::vector<WallIsland> FindIslands(const Board& board) {
  std::vector<WallIsland> islands;
  for (const GridLoop& loop :
       TraceOpenings(board, [](Ground ground) { return ground != Ground::kWall; })) {
    if (!loop.is_island) continue;
    std::int64_t area = 0;
    Cell before = loop.corners.back();
    for (const Cell corner : loop.corners) {
      area += std::int64_t{corner.x} * (corner.y - before.y);
      before = corner;
    }
    islands.push_back(
        {*std::min_element(loop.corners.begin(), loop.corners.end()), std::abs(area)});
  }
  std::ranges::stable_sort(islands, {}, &WallIsland::cells);
  return islands;
}

bool OpenSmallIslands(Board& board, int least_cells) {
  if (least_cells <= 1) return false;
  std::vector<Cell> pending;
  for (const WallIsland& island : FindIslands(board)) {
    if (island.cells < least_cells) pending.push_back(island.first);
  }
  const bool any = !pending.empty();
  while (!pending.empty()) {
    const Cell cell = pending.back();
    pending.pop_back();
    if (!board.IsWall(cell)) continue;
    board.Set(cell, Ground::kFree);
    for (const Move move : kAllMoves) pending.push_back(cell + Offset(move));
  }
  return any;
}

}  // namespace tiltd
