// `tiltd check`: predicts whether a maze will work once it is cut.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "daemon/cli/commands/check/trial_setup.hpp"
#include "daemon/cli/commands/commands.hpp"
#include "daemon/cli/rig_options.hpp"
#include "daemon/cli/variation.hpp"
#include "daemon/results/prediction/trial_picture.hpp"
#include "daemon/trial/log/summary.hpp"
#include "daemon/trial/loop/run.hpp"
#include "planner/base/text.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr int kMostCheckedTrials = 10'000;
constexpr std::size_t kListedFailures = 5;

// One setup, and what comes of it.
struct CheckPoint {
  std::string value;  // Of --vary.
  TrialSetup setup;
  Prediction prediction;

  [[nodiscard]] Tally tally() const { return {prediction.trials, prediction.succeeded}; }
};

bool ChangesPrediction(const std::string& key) {
  return key.starts_with("physics.") || key == "workspace.tile_mm" ||
         key == "control.gradient_mt_m" ||
         (key.starts_with("field.") && key != "field.scale" && key != "field.turns");
}

// Every value is checked before the first trial.
std::vector<CheckPoint> PrepareCheck(const Arguments& arguments, const Plan& plan,
                                     const std::optional<Variation>& variation) {
  const TileKind kind = ChosenTileKind(arguments).value_or(plan.tile_kind);
  const RigSettings base = ChosenRig(arguments);
  if (!base.file.empty()) Say(arguments, "Rig file: " + DisplayName(base.file));
  std::vector<std::string> overrides = arguments.Texts("--set");
  if (variation && !variation->is_timing()) overrides.push_back(variation->key + "=");
  for (const std::string& warning :
       IdleSettingWarnings(base, kind, RigUse::kPrediction, overrides)) {
    Warn(warning);
  }
  std::vector<CheckPoint> points;
  for (const std::string& value : variation ? variation->values : std::vector<std::string>(1)) {
    RigSettings rig = base;
    if (variation && !variation->is_timing()) ApplyOverrides(rig, {variation->key + "=" + value});
    TrialSetup setup = SetupFromRig(rig, kind);
    setup.move_s = variation && variation->is_timing()
                       ? OpenLoopSeconds(value)
                       : arguments.Number("--open-loop", kShortestOpenLoop_s, kLongestOpenLoop_s);
    if (const auto reason = WhyUnpredictable(plan, setup)) {
      throw InputError({DisplayName(arguments.Text("PLAN"))}, *reason);
    }
    points.push_back({value, setup});
  }
  std::vector<std::string> settings = arguments.Texts("--set");
  if (variation && !variation->is_timing()) settings.push_back(variation->key + "=");
  for (const std::string& setting : settings) {
    const std::string key = ParseOverride(setting).key;
    if (!ChangesPrediction(key)) Warn(fmt::format("{} has no effect on a prediction", Quoted(key)));
  }
  return points;
}

Json PointJson(const CheckPoint& point) {
  Json failures = Json::array();
  for (const FailureGroup& group : point.prediction.failures) {
    failures.push_back({{"step", group.first.step},
                        {"cause", Word(group.first.cause)},
                        {"cell", {group.first.cell.x, group.first.cell.y}},
                        {"count", group.count},
                        {"detail", fmt::format("a part {}", group.first.detail)}});
  }
  const Tally tally = point.tally();
  return {{"trials", tally.trials},
          {"succeeded", tally.succeeded},
          {"success_rate", tally.Rate()},
          {"interval95", tally.Interval95()},
          {"failures", failures}};
}

Json VariationJson(const Variation& variation, const std::vector<CheckPoint>& points) {
  Json list = Json::array();
  for (const CheckPoint& point : points) {
    const std::optional<double> number = ParseNumber(point.value);
    list.push_back(PointJson(point));
    list.back()["value"] = number ? Json(*number) : Json(point.value);
  }
  return {{"key", variation.key}, {"points", list}};
}

// Such as "; failures: topples 15, jams 4".
std::string CountsByCause(const Prediction& prediction) {
  std::map<FailureCause, int> counts;
  for (const FailureGroup& group : prediction.failures) counts[group.first.cause] += group.count;
  std::string text;
  for (const auto& [cause, count] : counts) {
    text += fmt::format("{} {} {}", text.empty() ? "; failures:" : ",", Word(cause), count);
  }
  return text;
}

void TellFailures(const Arguments& arguments, const Prediction& prediction) {
  int untold = prediction.trials - prediction.succeeded;
  for (std::size_t index = 0; index < std::min(kListedFailures, prediction.failures.size());
       ++index) {
    const FailureGroup& group = prediction.failures[index];
    Say(arguments, fmt::format("{:>6} at {}", group.count, Describe(group.first)));
    untold -= group.count;
  }
  if (untold > 0) Say(arguments, fmt::format("{:>6} elsewhere, which --json lists", untold));
}

ExitStatus RunCheck(const Arguments& arguments) {
  const int trials =
      arguments.Integer("--trials", 1, kMostCheckedTrials).value_or(kDefaultPredictionTrials);
  const std::uint64_t seed = arguments.Seed().value_or(kDefaultPredictionSeed);
  if (arguments.Has("--draw")) CheckDrawingName(arguments.Text("--draw"));
  std::optional<Variation> variation;
  if (arguments.Has("--vary")) variation = ParseVariation(arguments.Text("--vary"));
  const Plan plan = ReadPlanFile(arguments.Text("PLAN"));
  std::vector<CheckPoint> points = PrepareCheck(arguments, plan, variation);

  const TileKind kind = points.front().setup.kind;
  Say(arguments,
      fmt::format("Tiles: {}{}", Word(kind),
                  kind == TileKind::kGuided
                      ? ". They cannot turn; --tiles free or magnets tries some that can."
                      : ""));
  if (!plan.target) {
    Say(arguments, "The plan has no target, so a trial succeeds if it ends as in the tilt model.");
  }
  for (CheckPoint& point : points) {
    point.prediction = Predict(plan, point.setup, trials, seed);
    const std::string where =
        variation ? fmt::format(" at {} = {}", variation->key, Printable(point.value)) : "";
    Say(arguments, fmt::format("Predicted success{}: {}{}", where, Describe(point.tally()),
                               CountsByCause(point.prediction)));
    if (!variation) TellFailures(arguments, point.prediction);
  }
  Say(arguments, "This is a prediction, from a model that has not been compared with a rig.");

  const CheckPoint& worst = *std::ranges::min_element(
      points, {}, [](const CheckPoint& point) { return point.prediction.succeeded; });
  if (arguments.Has("--draw")) {
    DrawPrediction(arguments.Text("--draw"), plan, worst.setup, seed, worst.prediction);
    Say(arguments, fmt::format("Wrote {}", DisplayName(arguments.Text("--draw"))));
  }
  if (arguments.json()) {
    Json result = variation ? VariationJson(*variation, points) : PointJson(worst);
    result.update({{"tiles", Word(kind)}, {"seed", seed}, {"prediction", true}});
    PrintJson(result);
  }
  return worst.prediction.Passes() ? ExitStatus::kGood : ExitStatus::kBadResult;
}

}  // namespace

std::vector<Command> CheckCommands() {
  return {{"check",
           "Predict from a physical model whether a maze works once it is cut.",
           {{"PLAN", "", "The plan file, or - for standard input.", true},
            TilesOption(),
            {"--trials", "N", "Each has a maze and tiles of its own. Default: 20."},
            {"--seed", "S", "Chooses their scatter. Default: 1."},
            {"--draw", "FILE", "The commonest failure, as .png, .svg, .pdf, .gif or .mp4."},
            {"--vary", "KEY=A,B,C", "open-loop, or a key of --set, and its values."},
            {"--open-loop", "SECONDS", "Pull for this long in every move. Default: until rest."},
            RigOption(),
            SetOption()},
           RunCheck}};
}

}  // namespace tiltd
