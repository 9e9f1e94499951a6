// The cycles of four moves in which each move is across the one before.
#pragma once

#include "planner/model/grid.hpp"

namespace tiltd {

// Sideways is measured toward this side of a move.
constexpr Move RightOf(Move move) { return static_cast<Move>((static_cast<int>(move) + 1) % 4); }

// Eight go round, like "ruld", and their routes wind. Sixteen meander, like "rurd": all routes then
// make headway in one direction, and so need never cross.
struct ShortCycle {
  static constexpr int kCount = 24;
  static constexpr int kPeriod = 4;

  int number = 0;

  // Steps count from 1; step 0 is the cycle's last move.
  [[nodiscard]] Move MoveAt(int step) const {
    constexpr std::array<std::array<int, kPeriod>, kCount / 4> kQuarterTurns = {
        {{0, 1, 2, 3}, {0, 3, 2, 1}, {0, 1, 0, 3}, {0, 3, 0, 1}, {1, 0, 3, 0}, {3, 0, 1, 0}}};
    return static_cast<Move>((number + kQuarterTurns[number / 4][step & 3]) & 3);
  }
  // Whether the moves before and after this step are the same, and not opposite.
  [[nodiscard]] bool JogsAt(int step) const { return MoveAt(step - 1) == MoveAt(step + 1); }
  // A hopper that is to let out its first tile in this step must then start with an empty gate.
  [[nodiscard]] bool RepeatsAMove(int step) const {
    return step > kPeriod || (step > 2 && JogsAt(step - 1));
  }
};

// A hopper lets out its first tile by this step.
inline constexpr int kLastFeedingStep = ShortCycle::kPeriod + 1;

}  // namespace tiltd
