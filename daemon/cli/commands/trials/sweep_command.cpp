// `tiltd sweep`: the success rate as a function of one setting, or of two.
#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/hand_over.hpp"
#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/trials/trial_options.hpp"
#include "daemon/cli/progress.hpp"
#include "daemon/cli/variation.hpp"
#include "daemon/results/report/tables.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr int kTrialsPerSweepValue = 10;

bool IsComplete(const std::optional<RunSummary>& result) {
  return result && result->tally.trials >= result->start.trials;
}

// A service with the virtual rig cannot stand in for this user's real one.
std::optional<ServiceClient> ServiceForSweep(const Arguments& arguments) {
  std::optional<ServiceClient> service = ServiceForRun(arguments);
  if (service && service->Get("/status")["virtual"] == true && !FindRigSettings("").is_virtual()) {
    return std::nullopt;
  }
  return service;
}

// Runs the points that have trials left, until one is stopped or meets a fault.
void RunPointsHere(const Arguments& arguments, const RigSettings& rig, SweepOutcome& outcome) {
  const Sweep& sweep = outcome.sweep;
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    std::optional<RunSummary>& result = outcome.results[index];
    if (IsComplete(result)) continue;
    Say(arguments, '\n' + Printable(DescribePoint(sweep, index)));
    Progress progress(arguments, result.value_or(RunSummary{}));
    const RunHooks hooks{&ControlsOfThisProcess(),
                         [&](const Event& event) { progress.Show(event); }};
    const std::filesystem::path directory = outcome.directory / sweep.points[index].name;
    result = result ? ResumeRun(PrepareResume(ReadEarlierRun(directory), rig), hooks)
                    : ExecuteRun(PreparePoint(sweep, index, rig), directory, hooks);
    std::error_code ignored;
    if (exists(outcome.directory, ignored))
      WriteSweepFiles(outcome.directory, sweep, outcome.results);
    if (result->finish && result->finish->end == RunEnd::kCompleted) continue;
    return TellHowToGoOn(arguments, *result, "sweep", outcome.directory);
  }
}

std::optional<RigLoan> LoanFor(const Arguments& arguments, const Sweep& sweep,
                               const RigSettings& rig) {
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    if (PreparePoint(sweep, index, rig).rig.is_virtual()) continue;
    return std::optional<RigLoan>(std::in_place, arguments, "sweep", RigKind::kReal);
  }
  return std::nullopt;
}

SweepOutcome StartSweep(const Arguments& arguments) {
  if (!arguments.Has("PLAN") || !arguments.Has("--vary")) {
    throw InputError("name a plan and what to vary: tiltd sweep PLAN --vary KEY=A,B,C");
  }
  std::vector<SweepAxis> axes;
  for (const std::string& text : arguments.Texts("--vary")) {
    Variation variation = ParseVariation(text);
    axes.push_back({std::move(variation.key), std::move(variation.values)});
  }
  const std::optional<ServiceClient> service = ServiceForSweep(arguments);
  const RigSettings rig = service ? ServedRig(*service) : FindRigSettings(arguments.Text("--rig"));
  const Sweep sweep = PrepareSweep(RequestFrom(arguments, kTrialsPerSweepValue), axes, rig);
  Introduce(arguments, PreparePoint(sweep, 0, rig));
  if (service) return HandOverSweep(*service, arguments, sweep);

  const std::optional<RigLoan> loan = LoanFor(arguments, sweep, rig);
  SweepOutcome outcome{sweep, OutputDirectory(arguments, sweep.plan_name + "-sweep"),
                       SweepResults(sweep.points.size())};
  SaveSweep(outcome.directory, sweep);
  if (const auto warning = SweepDiskWarning(sweep, rig, outcome.directory)) Warn(*warning);
  RunPointsHere(arguments, rig, outcome);
  return outcome;
}

SweepOutcome ResumeSweep(const Arguments& arguments) {
  for (const auto& [name, values] : arguments.given) {
    if (name == "--resume" || name == "--rig" || name == "--json" || name == "--socket") continue;
    throw InputError("--resume goes on with the sweep's own plan and options; leave out " + name);
  }
  const std::filesystem::path directory = arguments.Text("--resume");
  SweepOutcome outcome{ReadSweep(directory), directory};
  const Sweep& sweep = outcome.sweep;
  outcome.results = ReadSweepResults(directory, sweep);
  if (std::ranges::all_of(outcome.results, IsComplete)) {
    throw InputError({DisplayName(directory)}, "has run all its trials; start a new sweep");
  }
  const std::optional<ServiceClient> service = ServiceForRun(arguments);
  if (service && HandOverSweepResume(*service, arguments, outcome)) return outcome;

  const RigSettings rig =
      arguments.Has("--rig")
          ? FindRigSettings(arguments.Text("--rig"))
          : RereadLoggedRig({.rig_file = sweep.rig_file, .rig_from = sweep.rig_from});
  const std::optional<RigLoan> loan = LoanFor(arguments, sweep, rig);
  RunPointsHere(arguments, rig, outcome);
  return outcome;
}

void PrintSweep(const Arguments& arguments, const SweepOutcome& outcome) {
  const Sweep& sweep = outcome.sweep;
  Table table;
  for (const SweepAxis& axis : sweep.axes) table.heads.push_back(axis.key);
  const Json keys = table.heads;
  bool is_virtual = false;
  Json points = Json::array();
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    const std::optional<RunSummary>& result = outcome.results[index];
    if (!result) continue;
    is_virtual |= result->start.is_virtual;
    const std::vector<std::string>& values = sweep.points[index].values;
    std::vector<std::string>& row = table.rows.emplace_back(values);
    row.insert(row.end(),
               {fmt::format("{:.1f} s", result->tally.rig_seconds), Describe(result->tally)});
    Json& point = points.emplace_back(SummaryJson(*result));
    point["value"] = ValueJson(values.front());
    for (const std::string& value : values) point["values"].push_back(ValueJson(value));
  }
  table.heads.insert(table.heads.end(), {"rig time", is_virtual ? "success (virtual)" : "success"});
  Say(arguments, fmt::format("\n{0}Table and plot: {1}/sweep.csv, {1}/sweep.svg",
                             TerminalTable(table), DisplayName(outcome.directory)));
  if (!arguments.json()) return;
  PrintJson({{"key", keys.front()},
             {"keys", keys},
             {"points", points},
             {"virtual", is_virtual},
             {"directory", outcome.directory.string()}});
}

ExitStatus RunSweep(const Arguments& arguments) {
  const SweepOutcome outcome =
      arguments.Has("--resume") ? ResumeSweep(arguments) : StartSweep(arguments);
  PrintSweep(arguments, outcome);
  ExitStatus status = ExitStatus::kGood;
  for (const std::optional<RunSummary>& result : outcome.results) {
    if (result) status = std::max(status, StatusOf(*result));
  }
  return status;
}

}  // namespace

Command SweepCommand() {
  Command command{
      "sweep",
      "Measure the success rate at each value of one setting, or of two.",
      {{"PLAN", "", "The plan file."},
       {"--vary", "KEY=A,B,C",
        "open-loop, or any key of --set, and its values. Give it twice for a grid.", false, true},
       {"--trials", "N", "At each value. Default: 10."}},
      RunSweep};
  for (Option& option : TrialOptions()) command.options.push_back(std::move(option));
  command.options.push_back(
      {"--resume", "DIR", "Run what an earlier sweep left undone, on today's rig."});
  return command;
}

}  // namespace tiltd
