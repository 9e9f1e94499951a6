#include "planner/factory/staged/weak_stops.hpp"

#include <limits>
#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/factory/stop_rule.hpp"

namespace tiltd {

bool IsCarried(std::span<const Cell> part, Move move, Move open_side) {
  constexpr int kNone = std::numeric_limits<int>::max();
  const CellBox box = BoxAround(part);
  const int rear = -Reach(box, Opposite(move));
  // For each line across the move, its tile that lies furthest from the open side.
  std::vector<int> innermost(Reach(box, move) - rear + 2, kNone);
  double centre = 0;
  for (const Cell tile : part) {
    int& least = innermost[Along(tile, move) - rear];
    least = std::min(least, Along(tile, open_side));
    centre += Along(tile, open_side);
  }
  centre /= static_cast<double>(part.size());
  int first = kNone;
  int last = -kNone;
  for (const Cell tile : part) {
    if (Along(tile, open_side) >= innermost[Along(tile, move) - rear + 1]) continue;
    first = std::min(first, Along(tile, open_side));
    last = std::max(last, Along(tile, open_side));
  }
  return IsCarriedBetween(centre, first, last);
}

int CountWeakStopsLeaving(std::span<const Cell> part, bool is_finished) {
  using enum Move;
  const int in_the_room = IsCarried(part, kLeft, kDown) ? 0 : 1;
  if (is_finished) return in_the_room;
  return in_the_room + (IsCarried(part, kDown, kRight) ? 0 : 1) +
         (IsCarried(part, kRight, kUp) ? 0 : 1);
}

int CountWeakStopsEntering(std::span<const Cell> part) {
  using enum Move;
  return (IsCarried(part, kUp, kRight) ? 0 : 1) + (IsCarried(part, kRight, kDown) ? 0 : 1);
}

}  // namespace tiltd
