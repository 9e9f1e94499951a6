#include "planner/files/cutter/outlines.hpp"

namespace tiltd {
namespace {

// Follows the edge of the open cells, keeping them on the right hand, from the top of `first`.
GridLoop FollowEdge(const Board& board, const std::function<bool(Ground)>& is_open, Cell first,
                    std::vector<bool>& top_traced) {
  // The corner of a cell that lies ahead and to the left, by heading.
  constexpr std::array<Cell, 4> kFrontLeft = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  GridLoop loop;
  int right_turns = 0;
  Cell cell = first;
  int heading = static_cast<int>(Move::kRight);
  do {
    if (kAllMoves[heading] == Move::kRight) top_traced[board.IndexOf(cell)] = true;
    const Cell ahead = cell + Offset(kAllMoves[heading]);
    const Cell across = ahead + Offset(kAllMoves[(heading + 3) % 4]);
    const int turn = is_open(board.At(across)) ? -1 : is_open(board.At(ahead)) ? 0 : 1;
    if (turn != 0) loop.corners.push_back(cell + kFrontLeft[heading]);
    if (turn <= 0) cell = turn == 0 ? ahead : across;
    heading = (heading + turn + 4) % 4;
    right_turns += turn;
  } while (cell != first || kAllMoves[heading] != Move::kRight);
  loop.is_island = right_turns < 0;
  return loop;
}

}  // namespace

std::vector<GridLoop> TraceOpenings(const Board& board,
                                    const std::function<bool(Ground)>& is_open) {
  std::vector<GridLoop> loops;
  std::vector<bool> top_traced(board.ground.size());
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      const Ground here = board.At({x, y});
      const Ground above = board.At({x, y - 1});
      if (here == above || !is_open(here) || is_open(above)) continue;
      if (top_traced[board.IndexOf({x, y})]) continue;
      loops.push_back(FollowEdge(board, is_open, {x, y}, top_traced));
    }
  }
  return loops;
}

}  // namespace tiltd
