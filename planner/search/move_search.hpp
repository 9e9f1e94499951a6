// Exact search for the fewest moves, shared by `solve` and the controller's recovery.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "planner/model/plan.hpp"

namespace tiltd {

// A board at rest. Touching tiles that can bond always have, so the tiles imply the bonds.
struct SearchState {
  std::vector<Tile> tiles;  // In any order.
  int delivered = 0;        // Good deliveries so far.
};

struct SearchLimits {
  std::size_t max_states = 20'000;
  std::size_t max_bytes = std::size_t{256} << 20;
  int max_moves = kMaxSteps;
  // A move counts only if it ends alike in this many seeded runs at random speeds.
  int timing_runs = 0;
  // Asked every few states. Without it the result depends on nothing but the arguments.
  std::function<bool()> time_is_up;
};

enum class SearchEnd { kFound, kImpossible, kOutOfStates, kOutOfMemory, kOutOfTime, kOutOfMoves };

struct SearchResult {
  SearchEnd end = SearchEnd::kImpossible;
  std::vector<Move> moves;  // Empty also if the start is a goal.
  std::size_t goal = 0;     // The index of the goal reached; the last, if several are alike.
  std::size_t states = 0;
  int least_moves = 0;  // No answer is shorter.

  [[nodiscard]] bool found() const { return end == SearchEnd::kFound; }
};

// The fewest moves from `start` to any of `goals` that deliver nothing but the plan's target.
// Of the plan it uses the walls, bonding and target. Colours count only under `unlike` bonding.
SearchResult FindMovesToAny(const Plan& plan, const SearchState& start,
                            const std::vector<SearchState>& goals, const SearchLimits& limits);

// The fewest moves from the plan's own tiles to exactly `copies` of its target and nothing else.
SearchResult FindMovesToDeliver(const Plan& plan, const SearchLimits& limits);

}  // namespace tiltd
