// `tiltd plan`: turns a shape into a maze and its moves.
#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/mazes/shape_argument.hpp"
#include "daemon/cli/commands/planning/planning.hpp"
#include "daemon/cli/output.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/trial/rig_file/fit.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/factory/factory.hpp"
#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

std::optional<Cell> FitArgument(const Arguments& arguments) {
  if (!arguments.Has("--fit")) return std::nullopt;
  std::string text = Lowercase(arguments.Text("--fit"));
  constexpr std::string_view kTimesSign = "×";
  if (const auto sign = text.find(kTimesSign); sign != std::string::npos) {
    text.replace(sign, kTimesSign.size(), "x");
  }
  const auto side = [](std::string_view digits) {
    const double cells = ParseNumber(Trim(digits)).value_or(0);
    return cells >= 1 && cells <= kMaxBoardSide && cells == std::floor(cells) ? cells : 0;
  };
  const std::size_t cross = std::min(text.find('x'), text.size());
  const Cell fit{static_cast<int>(side(text.substr(0, cross))),
                 static_cast<int>(side(text.substr(std::min(cross + 1, text.size()))))};
  if (fit.x == 0 || fit.y == 0) {
    throw InputError(fmt::format(
        "--fit {} is not a board's size; give its width and height in cells, such as 43x62",
        Quoted(arguments.Text("--fit"))));
  }
  return fit;
}

FactoryRequest RequestOf(const Arguments& arguments) {
  FactoryRequest request{
      .rules = {arguments.Integer("--copies", 1, kMaxPlannedCopies).value_or(1),
                BondingArgument(arguments),
                arguments.Integer("--spacing", 1, kMaxSpacing).value_or(1)},
      .strategy = static_cast<FactoryStrategy>(
          arguments.Choice("--strategy", {kStrategyNames.begin(), kStrategyNames.end()})
              .value_or(0)),
      .cuts = CutStyleArgument(arguments),
      .fit = FitArgument(arguments),
      .effort = arguments.Number("--effort", 0, kMaxEffort).value_or(1)};
  if (const auto goal = arguments.Choice("--optimize", {kGoalNames.begin(), kGoalNames.end()})) {
    request.goal = static_cast<FactoryGoal>(*goal);
  }
  return request;
}

ExitStatus RunPlan(const Arguments& arguments) {
  const FactoryRequest request = RequestOf(arguments);
  const std::filesystem::path source = arguments.Text("SHAPE");
  const std::filesystem::path output = arguments.Text("--output");
  if (std::error_code ignored; std::filesystem::equivalent(source, output, ignored)) {
    throw InputError({source}, "is the shape, and would be lost; give the plan another name");
  }
  const RigSettings rig = ChosenRig(arguments);
  Factory factory = PlanFactory(ReadShapeArgument(arguments), request);
  Plan& plan = factory.plan;
  plan.name = arguments.Text("--name", source == "-" ? "" : source.stem().string());
  WriteFile(output, FormatPlan(plan));

  if (!factory.missed_goal.empty()) Warn(factory.missed_goal);
  const Fit fit = MeasureFit(plan.board, rig);
  TellFit(arguments, fit);
  Say(arguments,
      fmt::format("Moves: {}, repeated for {} steps", FormatMoves(plan.moves), plan.steps));
  Say(arguments, fmt::format("Delivery: on move {}{}", factory.first_delivery,
                             plan.copies == 1 ? ""
                                              : fmt::format(", then every {} moves, {} copies",
                                                            factory.period, plan.copies)));
  Say(arguments, fmt::format("Simulated in lock-step and at random speeds. Wrote {}.",
                             Printable(output.string())));
  if (arguments.json()) {
    PrintJson({{"width", plan.board.width},
               {"height", plan.board.height},
               {"first_delivery", factory.first_delivery},
               {"period", factory.period},
               {"moves", FormatMoves(plan.moves)},
               {"steps", plan.steps},
               {"copies", plan.copies},
               {"tree_depth", factory.tree_depth},
               {"fit", FitJson(fit)}});
  }
  return ExitStatus::kGood;
}

}  // namespace

Command PlanCommand() {
  return {
      "plan", "Design and verify a factory that makes copies of a shape.",
      WithCutOptions(
          {{"--output", "PLAN", "The plan file to write.", true, false, 'o'},
           {"--copies", "N", "How many copies the hoppers hold (default 1)."},
           {"--optimize", "area|first|rate",
            "Put the board's area, the first delivery or the period before all else."},
           {"--fit", "WxH", "Stay within a board of W columns and H rows."},
           {"--effort", "X", "Search X times as long for a small board (default 1; 0: no search)."},
           {"--spacing", "N", "Keep N cells between parts that are not being joined (default 1)."},
           {"--strategy", "staged|sequential",
            "Join whole pieces (default), or add one tile per cycle as a baseline."},
           {"--name", "TEXT", "The plan's name (default: that of the shape's file)."},
           RigOption(),
           SetOption()}),
      RunPlan};
}

}  // namespace tiltd
