#include "planner/search/move_search.hpp"

#include <algorithm>
#include <unordered_map>

#include "planner/search/state_space.hpp"
#include "planner/search/state_tree.hpp"

namespace tiltd {
namespace {

struct SearchGoal {
  std::function<std::optional<std::size_t>(const std::string& key)> reached;
  std::function<bool()> is_lost;  // Asked of the space's current state.
};

SearchResult SearchBreadthFirst(StateSpace& space, const SearchState& start, const SearchGoal& goal,
                                const SearchLimits& limits) {
  const std::string root = space.KeyOf(start);
  if (const auto index = goal.reached(root)) {
    return {.end = SearchEnd::kFound, .goal = *index, .states = 1};
  }
  StateTree tree(root);
  int depth = 0;  // Of the states being added.
  for (std::size_t state = 0, level_end = 0; state < tree.size(); ++state) {
    if (state == level_end) {
      ++depth;
      level_end = tree.size();
    }
    const std::optional<SearchEnd> end =
        depth > limits.max_moves ? SearchEnd::kOutOfMoves : tree.Exhausted(limits);
    if (end) return {.end = *end, .states = tree.size(), .least_moves = depth};
    space.Enter(tree.Key(state));
    if (goal.is_lost()) continue;
    for (const Move move : kAllMoves) {
      const std::optional<std::string> key = space.After(move);
      if (!key || tree.Contains(*key) || !space.EndsAlikeAtAnySpeed(move, *key)) continue;
      const std::size_t added = tree.Add(*key, state, move);
      if (const auto index = goal.reached(*key)) {
        return {.end = SearchEnd::kFound,
                .moves = tree.PathTo(added),
                .goal = *index,
                .states = tree.size(),
                .least_moves = depth};
      }
    }
  }
  return {.end = SearchEnd::kImpossible, .states = tree.size(), .least_moves = depth};
}

}  // namespace

SearchResult FindMovesToAny(const Plan& plan, const SearchState& start,
                            const std::vector<SearchState>& goals, const SearchLimits& limits) {
  StateSpace space(plan, limits.timing_runs);
  std::unordered_map<std::string, std::size_t> indices;
  int most_delivered = -1;
  for (std::size_t index = 0; index < goals.size(); ++index) {
    indices[space.KeyOf(goals[index])] = index;
    most_delivered = std::max(most_delivered, goals[index].delivered);
  }
  const auto reached = [&](const std::string& key) {
    const auto entry = indices.find(key);
    return entry == indices.end() ? std::nullopt : std::optional(entry->second);
  };
  const auto is_lost = [&] { return space.delivered() > most_delivered; };
  return SearchBreadthFirst(space, start, {reached, is_lost}, limits);
}

SearchResult FindMovesToDeliver(const Plan& plan, const SearchLimits& limits) {
  const std::vector<Ground>& ground = plan.board.ground;
  if (!plan.target || std::find(ground.begin(), ground.end(), Ground::kOutlet) == ground.end()) {
    return {.end = SearchEnd::kImpossible};
  }
  StateSpace space(plan, limits.timing_runs);
  const auto reached = [&](const std::string& key) {
    return StateSpace::Delivered(key) == plan.copies ? std::optional<std::size_t>(0) : std::nullopt;
  };
  const auto is_lost = [&] { return !space.UsableParts(); };
  return SearchBreadthFirst(space, {plan.board.tiles}, {reached, is_lost}, limits);
}

}  // namespace tiltd
