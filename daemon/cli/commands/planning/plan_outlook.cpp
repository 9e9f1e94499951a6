#include "daemon/cli/commands/planning/plan_outlook.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/commands/planning/plan_request.hpp"
#include "daemon/cli/output.hpp"
#include "planner/factory/layout_choice.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/physics/prediction.hpp"

namespace tiltd {
namespace {

// Tiles × steps × (width + height). The trials then take a few seconds.
constexpr double kMostWorkToPredict = 500'000;
// Compact factories are planned in a fraction of a second, and should stay so.
constexpr double kMostWorkToPredictGuided = 30'000;
// In a narrower channel a free tile jams, and in a wider one it turns.
constexpr double kLeastFreeClearance_tiles = 0.15;
constexpr double kMostFreeClearance_tiles = 0.25;

std::optional<std::string> WhyNotChecked(const Plan& plan, const TrialSetup& setup) {
  if (auto reason = WhyUnpredictable(plan, setup)) return reason;
  const double most =
      plan.tile_kind == TileKind::kGuided ? kMostWorkToPredictGuided : kMostWorkToPredict;
  if (TrialWork(plan) <= most) return std::nullopt;
  return fmt::format(
      "tiles x steps x (width + height) is {:.0f}, and 'plan' checks up to {:.0f}; run 'tiltd "
      "check'",
      TrialWork(plan), most);
}

std::string WhatWouldHelp(const Plan& plan, const FactoryRequest& request) {
  std::vector<std::string> remedies;
  const double clearance_tiles = request.setup.physics.clearance_tiles;
  if (plan.tile_kind == TileKind::kFree &&
      (clearance_tiles < kLeastFreeClearance_tiles || clearance_tiles > kMostFreeClearance_tiles)) {
    remedies.push_back(fmt::format("a physics.clearance_tiles from {} to {}",
                                   kLeastFreeClearance_tiles, kMostFreeClearance_tiles));
  }
  const bool searched = WhyNoSearch(plan.target.value(), request).empty();
  if (plan.tile_kind == TileKind::kFree && searched) {
    remedies.emplace_back(request.goal == FactoryGoal::kSuccess ? "a higher --effort"
                                                                : "--optimize success");
  }
  if (plan.tile_kind == TileKind::kFree && request.effort == 0) {
    remedies.emplace_back("an --effort above 0");
  }
  if (request.fit) remedies.emplace_back("a larger --fit");
  if (plan.copies > 1) remedies.emplace_back("fewer --copies");
  remedies.emplace_back(plan.tile_kind == TileKind::kMagnets ? "a shorter bar" : "a smaller shape");
  if (plan.tile_kind == TileKind::kFree) {
    remedies.emplace_back("tiles that cannot turn (--tiles guided)");
  }
  std::string text = remedies.front();
  for (std::size_t index = 1; index < remedies.size(); ++index) {
    text += (index + 1 == remedies.size() ? " or " : ", ") + remedies[index];
  }
  return text;
}

}  // namespace

void NotePlanWarning(const std::string& warning, Json& result) {
  if (warning.empty()) return;
  Warn(warning);
  result["warnings"].push_back(warning);
}

void TellWalls(const Arguments& arguments, const Board& board, const CutSettings& cut,
               Json& result) {
  const double min_wall_mm = MinWallArgument_mm(arguments);
  result.update({{"min_wall_mm", min_wall_mm}, {"thin_wall_cells", 0}, {"islands", nullptr}});
  if (min_wall_mm == 0) return;
  const ThinWalls thin = FindThinWalls(board, cut, min_wall_mm);
  const std::vector<WallIsland> islands = FindIslands(board);
  result.update({{"thin_wall_cells", thin.cells}, {"islands", islands.size()}});
  if (thin.cells > 0) {
    NotePlanWarning(
        fmt::format("no maze with walls of {:g} mm was found; {} wall cells are thinner, down to "
                    "{:g} mm at x {}, y {}. Use larger tiles, or a lower --min-wall",
                    min_wall_mm, thin.cells, thin.thinnest_mm, thin.thinnest.x, thin.thinnest.y),
        result);
  } else {
    Say(arguments, fmt::format("Walls: {:g} mm or thicker; loose islands to glue: {}", min_wall_mm,
                               islands.size()));
  }
  const double smallest_mm2 =
      islands.empty() ? 0 : islands.front().cells * cut.tile_mm * cut.tile_mm;
  if (!islands.empty() && smallest_mm2 < kLeastIsland_mm2) {
    NotePlanWarning(fmt::format("the smallest loose island of wall is only {:g} square mm, and "
                                "will be hard to glue; larger tiles would help",
                                smallest_mm2),
                    result);
  }
}

void TellSuccess(const Arguments& arguments, const Factory& factory, const FactoryRequest& request,
                 Json& result) {
  const Plan& plan = factory.plan;
  result.update({{"predicted_success", nullptr},
                 {"predicted_trials", 0},
                 {"not_checked", nullptr},
                 {"weakest", nullptr},
                 {"weak_stops", factory.weak_stops}});
  if (factory.weak_stops > 0) {
    NotePlanWarning(fmt::format("no maze was found in which every stop carries its part; stops at "
                                "which a part may topple: {}",
                                factory.weak_stops),
                    result);
  }
  if (const auto reason = WhyNotChecked(plan, request.setup)) {
    result["not_checked"] = *reason;
    Say(arguments, "Predicted success: not checked, because " + *reason + ".");
    return;
  }
  const Prediction prediction = Predict(plan, request.setup);
  const double rate = 1.0 * prediction.succeeded / prediction.trials;
  result.update({{"predicted_success", rate}, {"predicted_trials", prediction.trials}});
  Say(arguments,
      fmt::format("Predicted success: {:.0f}% ({} of {} simulated trials with {} tiles)",
                  100 * rate, prediction.succeeded, prediction.trials,
                  plan.tile_kind == TileKind::kMagnets ? "magnetic" : Word(plan.tile_kind)));
  if (prediction.failures.empty()) return;
  const auto& [failure, first_trial, count] = prediction.failures.front();
  result["weakest"] = {{"step", failure.step},
                       {"cause", Word(failure.cause)},
                       {"cell", {failure.cell.x, failure.cell.y}},
                       {"count", count},
                       {"detail", failure.detail}};
  if (prediction.Passes()) return;
  NotePlanWarning(
      fmt::format("this maze is predicted to succeed in only {:.0f}% of trials. Its weakest place "
                  "is {}; 'tiltd check --draw' shows it. What would help: {}",
                  100 * rate, Describe(failure), WhatWouldHelp(plan, request)),
      result);
}

}  // namespace tiltd
