// `tiltd solve`: finds the moves for a maze that already exists.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mazes/boards.hpp"
#include "daemon/cli/output.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"
#include "planner/search/heuristic_search.hpp"

namespace tiltd {
namespace {

constexpr double kDefaultSolveTime_s = 20;
constexpr int kDefaultSolveMemory_MiB = 256;

std::function<bool()> DeadlineIn(double duration_s) {
  using Clock = std::chrono::steady_clock;
  return [end = Clock::now() + std::chrono::duration<double>(duration_s)] {
    return Clock::now() >= end;
  };
}

// As many runs as take about a second, since rare races need many.
int TimingRunsFor(std::size_t tiles, std::size_t steps) {
  return static_cast<int>(std::clamp<std::size_t>(2'000'000 / (tiles * steps + 1), 4, 1000));
}

void CheckSolvable(const Plan& plan, const std::string& file) {
  if (!plan.target) {
    throw InputError({file}, "has no target to deliver; add 'target: |' and its drawing");
  }
  const std::size_t needed = plan.target->cells.size() * plan.copies;
  if (plan.board.tiles.size() < needed) {
    throw NoPlanError(
        fmt::format("no sequence exists: the copies take {} tiles and the board has "
                    "{}; add tiles or lower --copies",
                    needed, plan.board.tiles.size()));
  }
  const std::vector<Ground>& ground = plan.board.ground;
  if (std::find(ground.begin(), ground.end(), Ground::kOutlet) == ground.end()) {
    throw NoPlanError("no sequence exists: the board has no outlet; mark its cells with 'O'");
  }
}

struct SolvedMoves {
  std::vector<Move> moves;
  SearchResult exact;
};

SolvedMoves SearchWithinBudget(const Arguments& arguments, const Plan& plan) {
  const double time_s = arguments.Number("--time", 0.01, 1e6).value_or(kDefaultSolveTime_s);
  const int memory_MiB =
      arguments.Integer("--memory", 1, 1 << 20).value_or(kDefaultSolveMemory_MiB);
  const bool steady = arguments.Has("--timing-safe");
  SearchLimits limits{std::numeric_limits<std::size_t>::max(), memory_MiB * kMebibyte, kMaxSteps,
                      steady ? TimingRunsFor(plan.board.tiles.size(), 2000) : 0,
                      DeadlineIn(time_s / 2)};
  const std::function<bool()> final_deadline = DeadlineIn(time_s);
  Say(arguments, fmt::format("Searching for up to {} s, in up to {} MiB.", time_s, memory_MiB));

  const SearchResult exact = FindMovesToDeliver(plan, limits);
  if (exact.found()) return {exact.moves, exact};
  const std::string fewer = plan.copies > 1 ? ", or try fewer --copies" : "";
  if (exact.end == SearchEnd::kImpossible) {
    throw NoPlanError(
        fmt::format("no sequence exists{}: none of the {} states within reach "
                    "delivers the target; change the maze{}",
                    steady ? " whose every move is timing-safe" : "", exact.states, fewer));
  }
  const char* const spent = exact.end == SearchEnd::kOutOfTime ? "time" : "memory";
  Say(arguments, fmt::format("Exact search ran out of {} after {} states; trying heuristics.",
                             spent, exact.states));
  limits.time_is_up = final_deadline;
  if (auto moves = GuessMovesToDeliver(plan, limits)) return {std::move(*moves), exact};
  throw NoPlanError(
      fmt::format("none found within the budget, though a sequence of {} moves or "
                  "more may exist; raise --time and --memory{}",
                  exact.least_moves, fewer));
}

ExitStatus RunSolve(const Arguments& arguments) {
  Plan plan = ReadPlanFile(arguments.Text("PLAN"), MovesAre::kOptional);
  plan.copies = arguments.Integer("--copies", 1, kMaxCopies).value_or(plan.copies);
  CheckSolvable(plan, DisplayName(arguments.Text("PLAN")));
  const auto [moves, exact] = SearchWithinBudget(arguments, plan);
  plan.moves = moves;
  plan.steps = static_cast<int>(moves.size());
  const bool shortest = plan.steps == exact.least_moves;
  const int timing_runs = TimingRunsFor(plan.board.tiles.size(), moves.size());
  const bool timing_safe = IsTimingSafe(plan, timing_runs);

  Say(arguments, fmt::format("Moves: {} ({} in all)", FormatMoves(moves), plan.steps));
  Say(arguments, shortest ? fmt::format("No {}sequence is shorter.",
                                        arguments.Has("--timing-safe") ? "timing-safe " : "")
                          : fmt::format("This may not be the shortest; none has fewer than {}.",
                                        exact.least_moves));
  Say(arguments, timing_safe ? fmt::format("Timing-safe in {} runs at random speeds.", timing_runs)
                             : "Not timing-safe: the outcome depends on the parts' speeds. "
                               "--timing-safe searches without such moves.");
  // Only now, so that a failed write does not lose the answer.
  if (arguments.Has("--output")) WriteFile(arguments.Text("--output"), FormatPlan(plan));
  if (arguments.json()) {
    PrintJson({{"moves", FormatMoves(moves)},
               {"steps", plan.steps},
               {"copies", plan.copies},
               {"shortest", shortest},
               {"least_steps", exact.least_moves},
               {"timing_safe", timing_safe},
               {"states", exact.states}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command SolveCommand() {
  return {"solve",
          "Find the fewest moves that make a plan's maze deliver its target.",
          {{"PLAN", "", "The plan file, or - for standard input.", true},
           {.name = "--output", .value = "PLAN", .help = "Write the solved plan.", .letter = 'o'},
           {"--copies", "N", "Deliver N copies instead of the plan's number."},
           {"--time", "SECONDS", "Time for the search, half of it for the exact one (default 20)."},
           {"--memory", "MIB", "Memory for the search's states (default 256)."},
           {"--timing-safe", "", "Use only moves that end alike at any speed of the parts."}},
          RunSolve};
}

}  // namespace tiltd
