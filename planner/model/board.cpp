#include "planner/model/board.hpp"

namespace tiltd {

Board MakeBoard(int width, int height, Ground fill) {
  return {width, height, std::vector(static_cast<std::size_t>(width) * height, fill), {}};
}

std::vector<std::string> DrawBoard(const Board& board, const std::vector<Tile>& tiles) {
  std::vector<std::string> rows(board.height, std::string(board.width, '#'));
  const Ground* ground = board.ground.data();
  for (std::string& row : rows) {
    for (char& symbol : row) symbol = "#.O"[static_cast<int>(*ground++)];
  }
  for (const Tile& tile : tiles) {
    if (board.Contains(tile.cell)) rows[tile.cell.y][tile.cell.x] = Letter(tile.colour);
  }
  return rows;
}

}  // namespace tiltd
