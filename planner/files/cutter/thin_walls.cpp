#include "planner/files/cutter/thin_walls.hpp"

#include <vector>

namespace tiltd {

ThinWalls FindThinWalls(const Board& board, const CutSettings& settings, double min_wall_mm) {
  constexpr double kRounding_mm = 1e-9;
  ThinWalls thin;
  std::vector<bool> counted(board.ground.size());
  // The wall that ends before the open `cell`, and began after the open cell at `last_open`.
  const auto check_wall = [&](Cell cell, Cell step, int position, int& last_open) {
    const int length = last_open < 0 ? 0 : position - last_open - 1;
    last_open = position;
    const double thickness_mm = length * settings.tile_mm - settings.clearance_mm;
    if (length == 0 || thickness_mm + kRounding_mm >= min_wall_mm) return;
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

}  // namespace tiltd
