#include "planner/factory/stop_rule.hpp"

#include <limits>
#include <set>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/simulator.hpp"

namespace tiltd {
namespace {

// Whether a part that tips toward `side` on its outermost foot there meets a wall.
bool IsProppedUp(const Board& board, const Part& part, Move move, Move side, Cell foot) {
  return std::ranges::any_of(part, [&](const Tile& tile) {
    return Along(tile.cell, move) < Along(foot, move) && board.IsWall(tile.cell + Offset(side));
  });
}

bool IsWeakStop(const Board& board, const Part& part, Move move) {
  const Move across = IsHorizontal(move) ? Move::kDown : Move::kRight;
  std::vector<Cell> feet;
  double sum = 0;
  for (const Tile& tile : part) {
    sum += Along(tile.cell, across);
    if (board.IsWall(tile.cell + Offset(move))) feet.push_back(tile.cell);
  }
  if (feet.empty()) return false;  // It rests on another part, which is judged.
  const double centre = sum / static_cast<double>(part.size());
  const auto [first, last] =
      std::ranges::minmax(feet, {}, [&](Cell foot) { return Along(foot, across); });
  if (IsCarriedBetween(centre, Along(first, across), Along(last, across))) return false;
  return centre < Along(first, across) ? !IsProppedUp(board, part, move, Opposite(across), first)
                                       : !IsProppedUp(board, part, move, across, last);
}

}  // namespace

int CountWeakStops(const Plan& plan, int first_delivery) {
  std::set<std::pair<std::size_t, Cell>> weak;
  Simulator simulator(plan.board, plan.bonding);
  // In the outlet a part may land as it likes.
  for (int step = 1; step < first_delivery; ++step) {
    const Move move = plan.MoveAt(step);
    simulator.Step(move);
    for (const Part& part : simulator.Parts()) {
      if (part.size() > 1 && IsWeakStop(plan.board, part, move)) {
        weak.emplace(step % plan.moves.size(), part.front().cell);
      }
    }
  }
  return static_cast<int>(weak.size());
}

}  // namespace tiltd
