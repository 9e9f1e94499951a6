#include "daemon/trial/log/summary.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "daemon/trial/log/run_log.hpp"

namespace tiltd {

void Tally::Add(const TrialFinished& trial) {
  ++trials;
  succeeded += trial.success ? 1 : 0;
  rescued += trial.success && trial.rescued_steps > 0 ? 1 : 0;
  rig_seconds += trial.rig_seconds;
  no_verdict += !trial.success && trial.cause == Cause::kNoView ? 1 : 0;
}

Tally& Tally::operator+=(const Tally& other) {
  trials += other.trials;
  succeeded += other.succeeded;
  rescued += other.rescued;
  rig_seconds += other.rig_seconds;
  no_verdict += other.no_verdict;
  return *this;
}

std::array<double, 2> Tally::Interval95() const {
  if (trials == 0) return {0, 1};
  constexpr double kZ = 1.959963984540054;
  const double centre = succeeded + kZ * kZ / 2;
  const double half = kZ * std::sqrt(succeeded * (1 - Rate()) + kZ * kZ / 4);
  const double scale = trials + kZ * kZ;
  return {succeeded == 0 ? 0 : (centre - half) / scale,
          succeeded == trials ? 1 : (centre + half) / scale};
}

std::string Describe(const Tally& tally) {
  if (tally.trials == 0) return "no finished trial";
  const auto [low, high] = tally.Interval95();
  // A rate just short of all must not read as 100%.
  const int decimals = tally.trials >= 1000 ? 2 : tally.trials >= 100 ? 1 : 0;
  const std::string unjudged =
      tally.no_verdict > 0 ? fmt::format(", {} with no verdict", tally.no_verdict) : "";
  return fmt::format("{0}/{1}, {2:.{5}f}% (95% interval {3:.{5}f}-{4:.{5}f}%){6}", tally.succeeded,
                     tally.trials, 100 * tally.Rate(), 100 * low, 100 * high, decimals, unjudged);
}

void RunSummary::Add(const Event& event) {
  if (const auto* started = std::get_if<RunStarted>(&event.body)) start = *started;
  if (const auto* trial = std::get_if<TrialFinished>(&event.body)) tally.Add(*trial);
  if (const auto* finished = std::get_if<RunFinished>(&event.body)) finish = *finished;
  if (std::holds_alternative<RunResumed>(event.body)) finish.reset();
}

RunSummary ReadRunSummary(const std::filesystem::path& directory) {
  RunSummary summary{directory};
  ReadRunLog(directory, [&](const Event& event) { summary.Add(event); });
  return summary;
}

Json TallyJson(const Tally& tally, bool is_virtual, const std::filesystem::path& directory) {
  return {{"trials", tally.trials},
          {"succeeded", tally.succeeded},
          {"first_try", tally.succeeded - tally.rescued},
          {"rescued", tally.rescued},
          {"no_verdict", tally.no_verdict},
          {"success_rate", tally.Rate()},
          {"interval95", tally.Interval95()},
          {"rig_seconds", std::round(tally.rig_seconds * 1e3) / 1e3},
          {"virtual", is_virtual},
          {"directory", directory.string()}};
}

Json SummaryJson(const RunSummary& summary) {
  Json json = TallyJson(summary.tally, summary.start.is_virtual, summary.directory);
  const RunFinished finish = summary.finish.value_or(RunFinished{RunEnd::kInterrupted});
  json["seed"] = summary.start.seed;
  json["end"] = Name(finish.end);
  json["message"] = finish.message;
  return json;
}

ExitStatus StatusOf(const RunSummary& summary) {
  if (!summary.finish || summary.finish->end == RunEnd::kFault ||
      summary.finish->end == RunEnd::kInterrupted) {
    return ExitStatus::kRigFault;
  }
  return summary.tally.succeeded == summary.start.trials ? ExitStatus::kGood
                                                         : ExitStatus::kBadResult;
}

}  // namespace tiltd
