// `tiltd simulate`: plays a plan in the tilt model.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mazes/boards.hpp"
#include "daemon/cli/commands/mazes/watch.hpp"
#include "daemon/cli/output.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

constexpr int kLargestPrintedSide = 200;
constexpr std::size_t kMostListedDeliveries = 20;

std::string DescribeDeliveries(const std::vector<int>& steps) {
  if (steps.empty()) return "none";
  const std::size_t listed = std::min(steps.size(), kMostListedDeliveries);
  return fmt::format("{}, on move{} {}{}", steps.size(), steps.size() == 1 ? "" : "s",
                     fmt::join(steps.begin(), steps.begin() + listed, ", "),
                     listed < steps.size() ? fmt::format(", ... {}", steps.back()) : "");
}

void SayOutcome(const Arguments& arguments, const Plan& plan, const Outcome& outcome) {
  if (std::max(plan.board.width, plan.board.height) <= kLargestPrintedSide) {
    Say(arguments, fmt::format("{}\n", fmt::join(DrawBoard(plan.board, outcome.tiles), "\n")));
  } else {
    Say(arguments, "The board is too large to print; --json gives its rows.");
  }
  Say(arguments, fmt::format("Moves made:       {}\nGood deliveries:  {}\nWrong deliveries: {}\n"
                             "Tiles left:       {}",
                             plan.steps, DescribeDeliveries(outcome.deliveries),
                             outcome.wrong_deliveries, outcome.tiles.size()));
  Say(arguments, outcome.success ? "The plan succeeds."
                                 : fmt::format("The plan fails: it should deliver exactly {} of "
                                               "its target and nothing else.",
                                               plan.copies));
}

ExitStatus RunSimulate(const Arguments& arguments) {
  const std::optional<int> steps = arguments.Integer("--steps", 0, kMaxSteps);
  std::optional<std::uint64_t> speed_seed = arguments.Seed();
  if (arguments.Has("--random-speeds")) speed_seed = speed_seed.value_or(1);
  const bool has_other_moves = arguments.Has("--moves") || (arguments.Has("--watch") && !steps);
  Plan plan = ReadPlanFile(arguments.Text("PLAN"),
                           has_other_moves ? MovesAre::kOptional : MovesAre::kRequired);
  if (arguments.Has("--moves")) {
    plan.moves = ParseMoves(arguments.Text("--moves"), {"--moves"});
    plan.steps = static_cast<int>(plan.moves.size());
  }
  plan.steps = steps.value_or(plan.steps);
  if (arguments.Has("--watch")) {
    plan.moves = WatchPlan(arguments, plan, speed_seed);
    plan.steps = static_cast<int>(plan.moves.size());
    Say(arguments, "Moves: " + FormatMoves(plan.moves));
  }

  const Outcome outcome = Simulate(plan, speed_seed);
  if (arguments.json()) {
    PrintJson({{"success", outcome.success},
               {"deliveries", outcome.deliveries},
               {"wrong_deliveries", outcome.wrong_deliveries},
               {"steps", plan.steps},
               {"board", DrawBoard(plan.board, outcome.tiles)}});
  } else {
    SayOutcome(arguments, plan, outcome);
  }
  return outcome.success ? ExitStatus::kGood : ExitStatus::kBadResult;
}

}  // namespace

Command SimulateCommand() {
  return {"simulate",
          "Play a plan in the tilt model and say what it delivers.",
          {{"PLAN", "", "The plan file, or - for standard input.", true},
           {"--steps", "N", "Make N moves instead of the plan's number."},
           {"--moves", "MOVES", "Make these moves instead of the plan's, such as drul."},
           {"--watch", "", "Show the moves in the terminal; the arrow keys tilt by hand."},
           {"--random-speeds", "", "Give each part its own random speed on every move."},
           {"--seed", "S", "Seed of the random speeds (default 1). Implies --random-speeds."}},
          RunSimulate};
}

}  // namespace tiltd
