#include "planner/files/tumble_tiles/glue_on_step.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numeric>
#include <set>

#include "planner/model/simulator.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kGlueOnStepAdvice =
    "tiltd bonds tiles in passing, which TumbleTiles does only with 'Glue on Step' turned on";

// Makes each move both ways.
class GlueComparison {
 public:
  explicit GlueComparison(const Plan& plan)
      : board_(plan.board),
        simulator_(plan.board, plan.bonding),
        part_at_(plan.board.ground.size(), kNobody) {}

  // A few tenths of a second.
  [[nodiscard]] bool IsSpent() const { return tile_steps_ > 10'000'000; }

  // Moves `tiles` by the tilt model. False if bonding at rest would leave them elsewhere.
  bool EndsAlike(std::vector<Tile>& tiles, Move move) {
    constexpr std::size_t kStepsPerSimulatedTile = 20;
    tile_steps_ += kStepsPerSimulatedTile * (tiles.size() + 1);
    simulator_.Place(tiles);
    const std::vector<Tile> at_rest = SlideWithoutBonding(simulator_.Parts(), Offset(move));
    const std::vector<Part> delivered = simulator_.Step(move);
    tiles = simulator_.Tiles();
    std::vector<Tile> in_passing = tiles;
    for (const Part& part : delivered)
      in_passing.insert(in_passing.end(), part.begin(), part.end());
    std::sort(in_passing.begin(), in_passing.end());
    return IsSpent() || in_passing == at_rest;
  }

 private:
  static constexpr int kNobody = -1;

  void Mark(const Part& part, int number) {
    for (const Tile& tile : part) part_at_[board_.IndexOf(tile.cell)] = number;
  }

  // Those at a wall or behind a part that has stopped, and all that are behind them in turn.
  void StopBlocked(const std::vector<Part>& parts, const std::vector<int>& moving, Cell step,
                   std::vector<bool>& stopped) {
    std::vector<int> newly;
    for (const int part : moving) {
      tile_steps_ += parts[part].size();
      const auto is_at_wall = [&](const Tile& tile) { return board_.IsWall(tile.cell + step); };
      const auto is_held = [&](const Tile& tile) {
        if (is_at_wall(tile)) return true;
        const int ahead = part_at_[board_.IndexOf(tile.cell + step)];
        return ahead != kNobody && stopped[ahead];
      };
      if (std::ranges::none_of(parts[part], is_held)) continue;
      stopped[part] = true;
      newly.push_back(part);
    }
    for (std::size_t index = 0; index < newly.size(); ++index) {
      for (const Tile& tile : parts[newly[index]]) {
        if (!board_.Contains(tile.cell - step)) continue;
        const int behind = part_at_[board_.IndexOf(tile.cell - step)];
        if (behind == kNobody || stopped[behind]) continue;
        stopped[behind] = true;
        newly.push_back(behind);
      }
    }
  }

  std::vector<Tile> SlideWithoutBonding(std::vector<Part> parts, Cell step) {
    std::vector<int> moving(parts.size());
    std::iota(moving.begin(), moving.end(), 0);
    std::vector<bool> stopped(parts.size());
    while (!moving.empty() && !IsSpent()) {
      for (const int part : moving) Mark(parts[part], part);
      StopBlocked(parts, moving, step, stopped);
      std::erase_if(moving, [&](int part) { return stopped[part]; });
      for (const int part : moving) {
        Mark(parts[part], kNobody);
        for (Tile& tile : parts[part]) tile.cell = tile.cell + step;
      }
    }
    std::vector<Tile> tiles;
    for (const Part& part : parts) {
      Mark(part, kNobody);
      tiles.insert(tiles.end(), part.begin(), part.end());
    }
    std::sort(tiles.begin(), tiles.end());
    return tiles;
  }

  const Board& board_;
  Simulator simulator_;
  std::vector<int> part_at_;
  std::size_t tile_steps_ = 0;
};

std::optional<std::string> CompareSteps(const Plan& plan) {
  GlueComparison comparison(plan);
  std::vector<Tile> tiles = plan.board.tiles;
  std::vector<Tile> a_cycle_ago = tiles;
  for (int step = 1; step <= plan.steps; ++step) {
    if (!comparison.EndsAlike(tiles, plan.MoveAt(step))) {
      return fmt::format("move {} ({}) ends otherwise than under TumbleTiles' default setting: {}",
                         step, Word(plan.MoveAt(step)), kGlueOnStepAdvice);
    }
    if (comparison.IsSpent()) {
      return fmt::format("{}; whether that matters from move {} on was not checked",
                         kGlueOnStepAdvice, step);
    }
    if (step % plan.moves.size() != 0) continue;
    if (tiles == a_cycle_ago) break;
    a_cycle_ago = tiles;
  }
  return std::nullopt;
}

std::optional<std::string> CompareAnyMoves(const Plan& plan) {
  GlueComparison comparison(plan);
  std::set<std::vector<Tile>> seen = {plan.board.tiles};
  std::deque<std::pair<std::vector<Tile>, std::string>> waiting = {{plan.board.tiles, ""}};
  for (; !waiting.empty(); waiting.pop_front()) {
    for (const Move move : kAllMoves) {
      auto [tiles, letters] = waiting.front();
      letters += Letter(move);
      if (!comparison.EndsAlike(tiles, move)) {
        return fmt::format(
            "some moves, such as '{}', end otherwise than under TumbleTiles' default setting: {}",
            letters, kGlueOnStepAdvice);
      }
      if (comparison.IsSpent()) {
        return fmt::format("{}; give the moves to learn whether that matters", kGlueOnStepAdvice);
      }
      if (seen.insert(tiles).second) waiting.emplace_back(std::move(tiles), std::move(letters));
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> GlueOnStepWarning(const Plan& plan) {
  if (plan.bonding == Bonding::kNone) return std::nullopt;
  return plan.steps > 0 ? CompareSteps(plan) : CompareAnyMoves(plan);
}

}  // namespace tiltd
