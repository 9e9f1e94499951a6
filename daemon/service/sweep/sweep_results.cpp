#include "daemon/service/sweep/sweep_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "daemon/results/report/plots.hpp"
#include "planner/base/escaping.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

std::string SweepCsv(const Sweep& sweep, const SweepResults& results) {
  std::vector<std::string> heads;
  heads.reserve(sweep.axes.size());
  for (const SweepAxis& axis : sweep.axes) heads.push_back(axis.key);
  heads.insert(heads.end(), {"trials", "succeeded", "rescued", "success_rate", "interval95_low",
                             "interval95_high", "rig_seconds", "virtual", "no_verdict"});
  std::string csv = CsvRow(heads);
  for (std::size_t index = 0; index < results.size(); ++index) {
    const std::optional<RunSummary>& result = results[index];
    if (!result) continue;
    const Tally& tally = result->tally;
    const auto [low, high] = tally.Interval95();
    const auto number = [](double value) { return fmt::format("{:.7g}", value); };
    // No trials give no rate, which a spreadsheet must not plot as 0%.
    const auto rate = [&](double value) { return tally.trials > 0 ? number(value) : ""; };
    std::vector<std::string> row = sweep.points[index].values;
    row.insert(row.end(), {number(tally.trials), number(tally.succeeded), number(tally.rescued),
                           rate(tally.Rate()), rate(low), rate(high),
                           number(std::round(tally.rig_seconds * 1e3) / 1e3),
                           result->start.is_virtual ? "true" : "false", number(tally.no_verdict)});
    csv += CsvRow(row);
  }
  return csv;
}

}  // namespace

SweepResults ReadSweepResults(const std::filesystem::path& directory, const Sweep& sweep) {
  SweepResults results(sweep.points.size());
  for (std::size_t index = 0; index < results.size(); ++index) {
    const std::filesystem::path run = directory / sweep.points[index].name;
    std::error_code absent;
    const bool is_empty = file_size(run / kEventsFileName, absent) == 0;
    if (!absent && !is_empty) results[index] = ReadRunSummary(run);
  }
  return results;
}

std::string SweepSvg(const Sweep& sweep, const SweepResults& results) {
  const bool is_virtual = std::ranges::any_of(
      results, [](const auto& result) { return result && result->start.is_virtual; });
  const auto label = [](const SweepAxis& axis) {
    return axis.key == kTimingKey ? "seconds per move" : axis.key;
  };
  RatePlot plot{sweep.plan_name + (is_virtual ? " (virtual rig)" : ""), label(sweep.axes.front())};
  if (sweep.axes.size() > 1) plot.series_label = label(sweep.axes.back());
  for (std::size_t index = 0; index < results.size(); ++index) {
    const std::optional<RunSummary>& result = results[index];
    if (!result || result->tally.trials == 0) continue;
    const std::vector<std::string>& values = sweep.points[index].values;
    const auto [low, high] = result->tally.Interval95();
    plot.points.push_back(
        {values.front(), result->tally.Rate(), low, high, values.size() > 1 ? values.back() : ""});
  }
  return RatePlotSvg(plot);
}

void WriteSweepFiles(const std::filesystem::path& directory, const Sweep& sweep,
                     const SweepResults& results) {
  WriteFile(directory / "sweep.csv", SweepCsv(sweep, results));
  WriteFile(directory / "sweep.svg", SweepSvg(sweep, results));
}

Json ValueJson(const std::string& value) {
  const std::optional<double> number = ParseNumber(value);
  return number ? Json(*number) : Json(value);
}

}  // namespace tiltd
