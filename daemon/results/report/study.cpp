#include "daemon/results/report/study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace tiltd {
namespace {

constexpr std::size_t kLongestLabel = 56;  // What fits under a plot.

void AddFailure(const StudiedRun& run, const TrialFinished& trial, std::vector<FailureMap>& maps) {
  const RunStarted& start = run.summary.start;
  auto map = std::ranges::find_if(maps, [&](const FailureMap& other) {
    return other.is_virtual == start.is_virtual && other.board == run.plan.board;
  });
  if (map == maps.end()) {
    map = maps.insert(map, {start.plan_name, start.is_virtual, run.plan.board});
  }
  if (trial.failed_step > 0) ++map->steps[trial.failed_step];
  for (const Cell cell : FailureCells(trial)) ++map->cells[cell];
}

}  // namespace

Spread SpreadOf(std::vector<double> values) {
  if (values.empty()) return {};
  std::ranges::sort(values);
  const auto at = [&](double share) {
    const double place = share * (values.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    const double above = values[std::min(below + 1, values.size() - 1)];
    return values[below] + (place - below) * (above - values[below]);
  };
  return {static_cast<int>(values.size()), values.front(), at(0.5), at(0.95), values.back()};
}

void Group::Add(const StudiedRun& run, const TrialBlock& block) {
  const int planned = run.summary.start.copies;
  directories.insert(run.summary.directory.string());
  is_virtual |= run.summary.start.is_virtual;
  copies.resize(std::max<std::size_t>(copies.size(), planned));
  for (const TrialFinished& trial : block.trials) {
    tally.Add(trial);
    if (!trial.success) {
      ++causes[FailureName(trial)];
      AddFailure(run, trial, failures);
    }
    for (int copy = 0; copy < planned; ++copy)
      copies[copy].Add({.success = copy < trial.deliveries});
  }
  for (const auto& [step, seconds] : block.step_seconds) {
    step_seconds[step].insert(step_seconds[step].end(), seconds.begin(), seconds.end());
  }
}

Tally Group::Yield() const {
  Tally yield;
  for (const Tally& copy : copies) {
    yield.trials += copy.trials;
    yield.succeeded += copy.succeeded;
  }
  return yield;
}

Spread Group::StepSeconds() const {
  std::vector<double> all;
  for (const auto& step : step_seconds)
    all.insert(all.end(), step.second.begin(), step.second.end());
  return SpreadOf(std::move(all));
}

std::string FailureName(const TrialFinished& trial) {
  if (trial.success) return "";
  return std::string(trial.cause == Cause::kNone ? "wrong deliveries" : Name(trial.cause));
}

const std::vector<Cell>& FailureCells(const TrialFinished& trial) {
  return trial.unexpected.empty() ? trial.missing : trial.unexpected;
}

Study MakeStudy(std::vector<StudiedRun> runs, std::vector<std::string> keys) {
  Grouping grouping = AssignGroups(runs, std::move(keys));
  Study study{.runs = std::move(runs),
              .differing = std::move(grouping.differing),
              .pooled_tags = std::move(grouping.pooled_tags)};
  for (const GroupIdentity& identity : grouping.groups) {
    study.groups.push_back({identity, TraitsText(identity.traits)});
    study.is_numbered |= study.groups.back().label.size() > kLongestLabel;
  }
  for (std::size_t i = 0; study.is_numbered && i < study.groups.size(); ++i) {
    study.groups[i].label = fmt::format("group {}", i + 1);
  }
  for (const StudiedRun& run : study.runs) {
    for (const TrialBlock& block : run.blocks) {
      study.groups[block.group].Add(run, block);
      study.all.Add(run, block);
    }
  }
  return study;
}

}  // namespace tiltd
