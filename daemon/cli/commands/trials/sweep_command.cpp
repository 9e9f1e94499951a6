// `tiltd sweep`: the success rate as a function of one setting.
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/rig_loan.hpp"
#include "daemon/cli/commands/trials/trial_options.hpp"
#include "daemon/cli/progress.hpp"
#include "daemon/cli/variation.hpp"
#include "daemon/results/report/plots.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr int kTrialsPerSweepValue = 10;
constexpr std::size_t kLongestValueInName = 40;

struct Sweep {
  std::string key;
  std::vector<std::string> values;
  std::vector<PreparedRun> runs;
  std::filesystem::path directory;
  std::vector<RunSummary> results;
};

// Every value is checked before the first trial, since a real sweep takes an afternoon.
Sweep PrepareSweep(const Arguments& arguments) {
  const Variation variation = ParseVariation(arguments.Text("--vary"));
  Sweep sweep{variation.key, variation.values};
  const RunRequest base = RequestFrom(arguments, kTrialsPerSweepValue);
  const RigSettings rig = FindRigSettings(arguments.Text("--rig"));
  for (const std::string& value : sweep.values) {
    RunRequest request = base;
    request.tags[sweep.key] = value;
    if (variation.is_timing()) {
      request.open_loop_s = OpenLoopSeconds(value);
    } else {
      request.overrides.push_back(sweep.key + "=" + value);
    }
    sweep.runs.push_back(PrepareRun(request, rig));
  }
  return sweep;
}

std::filesystem::path PointDirectory(const Sweep& sweep, std::size_t index) {
  std::string name =
      fmt::format("{:02}-{}", index + 1, sweep.values[index].substr(0, kLongestValueInName));
  for (char& letter : name) {
    if (std::isalnum(static_cast<unsigned char>(letter)) == 0 && letter != '.') letter = '-';
  }
  return sweep.directory / name;
}

void WriteSweepFiles(const Sweep& sweep) {
  const RunStarted& start = sweep.runs.front().start;
  std::string csv =
      CsvRow({sweep.key, "trials", "succeeded", "rescued", "success_rate", "interval95_low",
              "interval95_high", "rig_seconds", "virtual", "no_verdict"});
  RatePlot plot{start.plan_name + (start.is_virtual ? " (virtual rig)" : ""),
                sweep.key == "open-loop" ? "seconds per move" : sweep.key};
  for (std::size_t index = 0; index < sweep.results.size(); ++index) {
    const Tally& tally = sweep.results[index].tally;
    const auto [low, high] = tally.Interval95();
    const auto number = [](double value) { return fmt::format("{:.7g}", value); };
    csv += CsvRow({sweep.values[index], number(tally.trials), number(tally.succeeded),
                   number(tally.rescued), number(tally.Rate()), number(low), number(high),
                   number(tally.rig_seconds), sweep.runs[index].start.is_virtual ? "true" : "false",
                   number(tally.no_verdict)});
    if (tally.trials > 0) plot.points.push_back({sweep.values[index], tally.Rate(), low, high});
  }
  WriteFile(sweep.directory / "sweep.csv", csv);
  WriteFile(sweep.directory / "sweep.svg", RatePlotSvg(plot));
}

void PrintSweep(const Arguments& arguments, const Sweep& sweep) {
  const bool is_virtual = sweep.runs.front().start.is_virtual;
  std::size_t width = sweep.key.size();
  for (const std::string& value : sweep.values) width = std::max(width, value.size());
  Say(arguments, fmt::format("\n{:>{}}  {:>8}  success{}", sweep.key, width, "rig time",
                             is_virtual ? " (virtual)" : ""));
  Json points = Json::array();
  for (std::size_t index = 0; index < sweep.results.size(); ++index) {
    const RunSummary& result = sweep.results[index];
    const std::string& value = sweep.values[index];
    Say(arguments, fmt::format("{:>{}}  {:>6.1f} s  {}", Printable(value), width,
                               result.tally.rig_seconds, Describe(result.tally)));
    const std::optional<double> number = ParseNumber(value);
    points.push_back(SummaryJson(result));
    points.back()["value"] = number ? Json(*number) : Json(value);
  }
  Say(arguments,
      fmt::format("Table and plot: {0}/sweep.csv, {0}/sweep.svg", DisplayName(sweep.directory)));
  if (!arguments.json()) return;
  PrintJson({{"key", sweep.key},
             {"points", points},
             {"virtual", is_virtual},
             {"directory", sweep.directory.string()}});
}

ExitStatus RunSweep(const Arguments& arguments) {
  Sweep sweep = PrepareSweep(arguments);
  Introduce(arguments, sweep.runs.front());
  std::optional<RigLoan> loan;
  const auto is_real = [](const PreparedRun& run) { return !run.rig.is_virtual(); };
  if (std::ranges::any_of(sweep.runs, is_real)) loan.emplace(arguments, "sweep", RigKind::kReal);
  sweep.directory = OutputDirectory(arguments, sweep.runs.front().start.plan_name + "-sweep");
  if (std::filesystem::exists(sweep.directory / "sweep.csv")) {
    throw InputError({DisplayName(sweep.directory)},
                     "holds an earlier sweep; choose another directory with --out");
  }
  RunControls& controls = ControlsOfThisProcess();
  ExitStatus status = ExitStatus::kGood;
  for (std::size_t index = 0; index < sweep.runs.size(); ++index) {
    Say(arguments, fmt::format("\n{} = {}", sweep.key, Printable(sweep.values[index])));
    Progress progress(arguments);
    const RunSummary& result = sweep.results.emplace_back(
        ExecuteRun(sweep.runs[index], PointDirectory(sweep, index),
                   {&controls, [&](const Event& event) { progress.Show(event); }}));
    WriteSweepFiles(sweep);
    status = std::max(status, StatusOf(result));
    if (!result.finish || result.finish->end != RunEnd::kCompleted) break;
  }
  PrintSweep(arguments, sweep);
  return status;
}

}  // namespace

Command SweepCommand() {
  Command command{"sweep",
                  "Measure the success rate at each value of one setting.",
                  {{"PLAN", "", "The plan file.", true},
                   {"--vary", "KEY=A,B,C", "open-loop, or any key of --set, and its values.", true},
                   {"--trials", "N", "At each value. Default: 10."}},
                  RunSweep};
  for (Option& option : TrialOptions()) command.options.push_back(std::move(option));
  return command;
}

}  // namespace tiltd
