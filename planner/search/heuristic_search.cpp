#include "planner/search/heuristic_search.hpp"

#include <algorithm>
#include <limits>
#include <queue>
#include <tuple>

#include "planner/search/state_space.hpp"
#include "planner/search/state_tree.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kLongestCycle = 7;  // The longest that a factory uses.
constexpr std::size_t kFirstBeamWidth = 16;
constexpr std::size_t kBeamGrowth = 4;
constexpr std::size_t kPolishingBeamWidth = 256;  // Enough once there is an answer.

// Cells of travel to the nearest outlet, up to the type's limit.
std::vector<std::uint16_t> OutletDistances(const Board& board) {
  constexpr std::uint16_t kFar = std::numeric_limits<std::uint16_t>::max();
  std::vector<std::uint16_t> distances(board.ground.size(), kFar);
  std::queue<Cell> open;
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (!board.IsOutlet({x, y})) continue;
      distances[board.IndexOf({x, y})] = 0;
      open.push({x, y});
    }
  }
  for (; !open.empty(); open.pop()) {
    const int distance = distances[board.IndexOf(open.front())] + 1;
    for (const Move move : kAllMoves) {
      const Cell next = open.front() + Offset(move);
      if (board.IsWall(next) || distances[board.IndexOf(next)] <= distance) continue;
      distances[board.IndexOf(next)] = distance;
      open.push(next);
    }
  }
  return distances;
}

class MoveGuesser {
 public:
  MoveGuesser(const Plan& plan, const SearchLimits& limits)
      : plan_(plan),
        limits_(limits),
        space_(plan, limits.timing_runs),
        root_(space_.KeyOf({plan.board.tiles})) {}

  std::optional<std::vector<Move>> Run() {
    if (!plan_.moves.empty()) TryCycle(plan_.moves);
    for (std::size_t length = 2; length <= kLongestCycle; ++length) {
      std::vector<Move> cycle;
      TryCyclesOfLength(cycle, length);
    }
    if (plan_.board.ground.size() * sizeof(std::uint16_t) < limits_.max_bytes / 4) {
      distances_ = OutletDistances(plan_.board);
      limits_.max_bytes -= distances_.size() * sizeof(std::uint16_t);
    }
    for (std::size_t width = kFirstBeamWidth; !best_ || width <= kPolishingBeamWidth;
         width *= kBeamGrowth) {
      if (!TryBeam(width)) break;
    }
    return best_;
  }

 private:
  // Lower is better: copies still to deliver, then how loose the tiles are, then the way left
  // for the largest part.
  using Score = std::tuple<int, std::int64_t, int>;

  [[nodiscard]] std::size_t MostMoves() const {
    return best_ ? best_->size() - 1 : limits_.max_moves;
  }

  // Repeats the cycle until it has delivered, is lost, or meets a state again (Brent's method).
  void TryCycle(const std::vector<Move>& cycle) {
    std::string key = root_;
    std::string checkpoint = root_;
    std::vector<Move> moves;
    for (std::size_t next_checkpoint = cycle.size(); moves.size() < MostMoves();) {
      space_.Enter(key);
      if (!space_.UsableParts() || (limits_.time_is_up && limits_.time_is_up())) return;
      moves.push_back(cycle[moves.size() % cycle.size()]);
      std::optional<std::string> after = space_.After(moves.back());
      if (!after || !space_.EndsAlikeAtAnySpeed(moves.back(), *after)) return;
      key = std::move(*after);
      if (StateSpace::Delivered(key) == plan_.copies) best_ = moves;
      if (moves.size() % cycle.size() == 0 && key == checkpoint) return;
      if (moves.size() == next_checkpoint) {
        checkpoint = key;
        next_checkpoint *= 2;
      }
    }
  }

  void TryCyclesOfLength(std::vector<Move>& cycle, std::size_t length) {
    if (cycle.size() == length) {
      if (cycle.front() != cycle.back()) TryCycle(cycle);
      return;
    }
    for (const Move move : kAllMoves) {
      if (!cycle.empty() && move == cycle.back()) continue;
      cycle.push_back(move);
      TryCyclesOfLength(cycle, length);
      cycle.pop_back();
    }
  }

  std::optional<Score> ScoreOf(std::string_view key) {
    space_.Enter(key);
    const std::optional<std::vector<Part>> parts = space_.UsableParts();
    if (!parts) return std::nullopt;
    std::int64_t joined = 0;
    std::pair<int, int> largest{0, 0};  // Minus the size, and the distance.
    for (const Part& part : *parts) {
      const int size = static_cast<int>(part.size());
      joined += static_cast<std::int64_t>(size) * size;
      const int distance = distances_.empty() ? 0 : distances_[plan_.board.IndexOf(part[0].cell)];
      largest = std::min(largest, {-size, distance});
    }
    return Score{plan_.copies - space_.delivered(), -joined, largest.second};
  }

  // Breadth first, keeping the `width` best-scoring states of each level.
  // Returns whether a wider beam could do better within the limits.
  bool TryBeam(std::size_t width) {
    StateTree tree(root_);
    std::vector<std::pair<Score, std::size_t>> beam = {{{}, 0}};
    bool narrowed = false;
    for (std::size_t depth = 1; depth <= MostMoves() && !beam.empty(); ++depth) {
      const std::size_t level_begin = tree.size();
      for (const auto& [score, state] : beam) {
        if (tree.Exhausted(limits_)) return false;
        if (Expand(tree, state)) return narrowed;
      }
      beam.clear();
      for (std::size_t state = level_begin; state < tree.size(); ++state) {
        if (tree.Exhausted(limits_)) return false;
        if (const auto score = ScoreOf(tree.Key(state))) beam.emplace_back(*score, state);
      }
      std::sort(beam.begin(), beam.end());
      narrowed |= beam.size() > width;
      beam.resize(std::min(beam.size(), width));
    }
    return narrowed;
  }

  // Returns whether a move from `state` completes the deliveries.
  bool Expand(StateTree& tree, std::size_t state) {
    space_.Enter(tree.Key(state));
    return std::any_of(kAllMoves.begin(), kAllMoves.end(), [&](Move move) {
      const std::optional<std::string> key = space_.After(move);
      if (!key || tree.Contains(*key) || !space_.EndsAlikeAtAnySpeed(move, *key)) return false;
      const std::size_t added = tree.Add(*key, state, move);
      if (StateSpace::Delivered(*key) != plan_.copies) return false;
      best_ = tree.PathTo(added);
      return true;
    });
  }

  const Plan& plan_;
  SearchLimits limits_;
  StateSpace space_;
  std::string root_;
  std::vector<std::uint16_t> distances_;  // Empty where the board is too large for the budget.
  std::optional<std::vector<Move>> best_;
};

}  // namespace

std::optional<std::vector<Move>> GuessMovesToDeliver(const Plan& plan, const SearchLimits& limits) {
  return MoveGuesser(plan, limits).Run();
}

}  // namespace tiltd
