// The searches against a plain breadth-first search on the cell-by-cell stepper.
#include "planner/search/move_search.hpp"

#include <gmock/gmock.h>

#include <set>

#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"
#include "planner/search/heuristic_search.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

const SearchLimits kAmpleSearch{.max_states = 10'000'000};

Plan RandomPuzzle(Random& random) {
  const std::vector<std::vector<Cell>> targets = {
      {{0, 0}}, {{0, 0}, {1, 0}}, {{0, 0}, {0, 1}}, {{0, 0}, {1, 0}, {0, 1}}};
  Plan plan;
  plan.bonding = static_cast<Bonding>(random.Between(0, 4) / 2);
  plan.target = MakeShape(targets[random.Between(0, 3)]);
  plan.copies = random.Chance(0.25) ? 2 : 1;
  Board& board = plan.board = MakeBoard(7, 6, Ground::kFree);
  const auto any_cell = [&] { return Cell{random.Between(0, 6), random.Between(0, 5)}; };
  for (int wall = random.Between(4, 10); wall > 0; --wall) board.Set(any_cell(), Ground::kWall);
  const Cell outlet{random.Between(0, 1) * 5, random.Between(0, 4)};
  for (const Cell cell : plan.target->cells) board.Set(outlet + cell, Ground::kOutlet);
  std::set<Cell> cells;
  for (int tile = random.Between(3, 5); tile > 0; --tile) cells.insert(any_cell());
  for (const Cell cell : cells) {
    if (board.At(cell) != Ground::kFree) continue;
    board.tiles.push_back({cell, random.Chance(0.5) ? Colour::kRed : Colour::kBlue});
  }
  return plan;
}

using PlainState = std::pair<std::vector<Tile>, int>;

// No pruning and no packing. -1 if no goal can be reached.
int PlainFewestMoves(const Plan& plan, const std::function<bool(const PlainState&)>& is_goal) {
  std::vector<PlainState> level = {{plan.board.tiles, 0}};
  std::set<PlainState> seen(level.begin(), level.end());
  Board board = plan.board;
  for (int depth = 0; !level.empty(); ++depth) {
    std::vector<PlainState> next;
    for (const PlainState& state : level) {
      if (is_goal(state)) return depth;
      board.tiles = state.first;
      for (const Move move : kAllMoves) {
        PlainStepper stepper(board, plan.bonding);
        const std::vector<Part> parts = stepper.Step(move);
        const auto is_wrong = [&](const Part& part) { return ShapeOf(part) != plan.target; };
        if (std::any_of(parts.begin(), parts.end(), is_wrong)) continue;
        PlainState after(stepper.Tiles(), state.second + static_cast<int>(parts.size()));
        if (seen.insert(after).second) next.push_back(std::move(after));
      }
    }
    level = std::move(next);
  }
  return -1;
}

Plan WithMoves(Plan plan, const std::vector<Move>& moves) {
  plan.moves = moves;
  plan.steps = static_cast<int>(moves.size());
  return plan;
}

TEST(MoveSearch, EqualsPlainBreadthFirstSearch) {
  const int boards = SampleSize(1000, 20'000);
  int solved = 0;
  for (int seed = 0; seed < boards; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Plan plan = RandomPuzzle(random);
    const int fewest = PlainFewestMoves(
        plan, [&](const PlainState& state) { return state.second == plan.copies; });
    const SearchResult result = FindMovesToDeliver(plan, kAmpleSearch);
    ASSERT_EQ(result.end, fewest < 0 ? SearchEnd::kImpossible : SearchEnd::kFound);
    if (fewest < 0) continue;
    ++solved;
    ASSERT_EQ(result.moves.size(), fewest);
    ASSERT_EQ(result.least_moves, fewest);
    ASSERT_TRUE(Simulate(WithMoves(plan, result.moves)).success);
    ASSERT_LE(FindMovesToDeliver(plan, {.max_states = 8}).least_moves, fewest);
  }
  RecordProperty("solved", solved);
  EXPECT_GT(solved, boards / 5);
  EXPECT_LT(solved, boards * 4 / 5);
}

TEST(MoveSearch, ReachesTheNearestOfSeveralGoals) {
  int reached = 0;
  for (int seed = 0; seed < SampleSize(300, 5000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, 1);
    Plan plan = RandomPuzzle(random);
    plan.bonding = Bonding::kUnlike;
    std::vector<SearchState> goals;
    std::set<PlainState> plain_goals;
    for (int goal = 0; goal < 3; ++goal) {
      std::vector<Move> walk(12);
      for (Move& move : walk) move = kAllMoves[random.Between(0, 3)];
      const Outcome outcome = Simulate(WithMoves(plan, walk));
      goals.push_back({outcome.tiles, static_cast<int>(outcome.deliveries.size())});
      plain_goals.emplace(outcome.tiles, goals.back().delivered);
    }
    const SearchResult result = FindMovesToAny(plan, {plan.board.tiles}, goals, kAmpleSearch);
    const int fewest = PlainFewestMoves(
        plan, [&](const PlainState& state) { return plain_goals.contains(state); });
    ASSERT_EQ(result.found() ? static_cast<int>(result.moves.size()) : -1, fewest);
    if (!result.found()) continue;
    ++reached;
    const Outcome outcome = Simulate(WithMoves(plan, result.moves));
    ASSERT_EQ(outcome.tiles, goals[result.goal].tiles);
    ASSERT_EQ(outcome.wrong_deliveries, 0);
  }
  EXPECT_GT(reached, 200);
}

TEST(MoveSearch, StopsAtEachLimit) {
  const Plan plan = ParsePlan(kBarPlan, "bar");
  EXPECT_EQ(FindMovesToDeliver(plan, {.max_states = 5}).end, SearchEnd::kOutOfStates);
  EXPECT_EQ(FindMovesToDeliver(plan, {.max_bytes = 100}).end, SearchEnd::kOutOfMemory);
  EXPECT_EQ(FindMovesToDeliver(plan, {.max_moves = 14}).end, SearchEnd::kOutOfMoves);
  EXPECT_EQ(FindMovesToDeliver(plan, {.max_moves = 15}).end, SearchEnd::kFound);
  const SearchLimits late{.time_is_up = [] { return true; }};
  EXPECT_EQ(FindMovesToDeliver(plan, late).end, SearchEnd::kOutOfTime);
  EXPECT_EQ(GuessMovesToDeliver(plan, late), std::nullopt);
}

TEST(MoveSearch, AvoidsRacesOnRequest) {
  int races = 0;
  for (int seed = 0; seed < 1000; ++seed) {
    Random random(seed, 2);
    const Plan plan = RandomPuzzle(random);
    const SearchResult any = FindMovesToDeliver(plan, kAmpleSearch);
    if (!any.found() || IsTimingSafe(WithMoves(plan, any.moves), 20)) continue;
    const SearchResult steady = FindMovesToDeliver(plan, {.timing_runs = 200});
    if (!steady.found()) continue;
    ++races;
    EXPECT_TRUE(IsTimingSafe(WithMoves(plan, steady.moves), 20)) << seed;
  }
  EXPECT_GT(races, 3);
}

TEST(HeuristicSearch, FindsAnAnswerWhereverOneExists) {
  int beyond_cycles = 0;
  for (int seed = 0; seed < SampleSize(1500, 15000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, 3);
    const Plan plan = RandomPuzzle(random);
    const SearchResult exact = FindMovesToDeliver(plan, kAmpleSearch);
    if (exact.moves.size() <= 7 && seed % 20 != 0) continue;  // Mostly the ones that need the beam.
    const std::optional<std::vector<Move>> guess = GuessMovesToDeliver(plan, kAmpleSearch);
    ASSERT_EQ(guess.has_value(), exact.found());
    if (!guess) continue;
    ASSERT_TRUE(Simulate(WithMoves(plan, *guess)).success);
    ASSERT_GE(guess->size(), exact.moves.size());
    beyond_cycles += exact.moves.size() > 7 && guess->size() == exact.moves.size() ? 1 : 0;
  }
  EXPECT_GT(beyond_cycles, 3);
}

TEST(HeuristicSearch, FindsAFactorysCycleWithoutRoomForStates) {
  const Plan plan = WithMoves(ParsePlan(kBarPlan, "bar"), {Move::kUp});
  const std::optional<std::vector<Move>> guess = GuessMovesToDeliver(plan, {.max_states = 1});
  EXPECT_EQ(FormatMoves(guess.value_or(std::vector<Move>())), "ruldruldruldrul");
}

}  // namespace
}  // namespace tiltd
