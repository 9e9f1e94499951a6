#include "daemon/report/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "daemon/log/run_log.hpp"
#include "planner/formats/plan_file.hpp"
#include "planner/formats/text.hpp"
#include "planner/model/errors.hpp"

namespace tiltd {
namespace {

Tags GroupingTags(const RunSummary& run, const std::vector<std::string>& keys) {
  Tags known = run.start.tags;
  known.emplace("plan", run.start.plan_name);
  known.emplace("run", run.directory.string());
  std::erase_if(known, [&](const auto& tag) { return std::ranges::count(keys, tag.first) == 0; });
  return known;
}

std::vector<std::string> CheckedKeys(const std::vector<StudiedRun>& runs,
                                     std::vector<std::string> keys) {
  std::set<std::string> known;
  for (const StudiedRun& run : runs) {
    for (const auto& tag : run.summary.start.tags) known.insert(tag.first);
  }
  if (keys.empty()) keys.assign(known.begin(), known.end());
  if (keys.empty()) keys = {"plan"};
  known.insert({"plan", "run"});
  for (const std::string& key : keys) {
    if (known.contains(key)) continue;
    std::string choices;
    for (const std::string& name : known) choices += (choices.empty() ? "" : ", ") + Quoted(name);
    throw InputError(fmt::format("--by: no run has the tag {}; use {}", Quoted(key), choices));
  }
  return keys;
}

// Numbers sort by value, so that width=2 comes before width=10.
auto GroupOrder(const Tags& tags, bool is_virtual) {
  std::vector<std::tuple<std::string, std::optional<double>, std::string>> order;
  for (const auto& [key, value] : tags) order.emplace_back(key, ParseNumber(value), value);
  return std::pair(is_virtual, order);
}

void AddFailures(const StudiedRun& run, std::vector<FailureMap>& maps) {
  const RunStarted& start = run.summary.start;
  if (run.summary.tally.succeeded == run.summary.tally.trials) return;
  auto map = std::ranges::find_if(maps, [&](const FailureMap& other) {
    return other.is_virtual == start.is_virtual && other.board == run.board;
  });
  if (map == maps.end()) map = maps.insert(map, {start.plan_name, start.is_virtual, run.board});
  for (const TrialFinished& trial : run.trials) {
    if (trial.failed_step > 0) ++map->steps[trial.failed_step];
    for (const Cell cell : FailureCells(trial)) ++map->cells[cell];
  }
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

void Group::Add(const StudiedRun& run) {
  const int planned = run.summary.start.copies;
  ++runs;
  is_virtual |= run.summary.start.is_virtual;
  copies.resize(std::max<std::size_t>(copies.size(), planned));
  for (const TrialFinished& trial : run.trials) {
    tally.Add(trial);
    if (!trial.success) ++causes[FailureName(trial)];
    for (int copy = 0; copy < planned; ++copy)
      copies[copy].Add({.success = copy < trial.deliveries});
  }
  for (const auto& [step, seconds] : run.step_seconds) {
    step_seconds[step].insert(step_seconds[step].end(), seconds.begin(), seconds.end());
  }
}

std::string Group::Label() const {
  std::string label;
  for (const auto& [key, value] : tags) {
    label += fmt::format("{}{}={}", label.empty() ? "" : ", ", key, value);
  }
  return label.empty() ? "untagged" : label;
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

StudiedRun ReadStudiedRun(const std::filesystem::path& directory) {
  StudiedRun run{{directory}};
  std::map<int, double> seconds_in_trial;
  ReadRunLog(directory, [&](const Event& event) {
    run.summary.Add(event);
    if (std::holds_alternative<TrialStarted>(event.body)) seconds_in_trial.clear();
    if (const auto* step = std::get_if<StepFinished>(&event.body)) {
      // A failed step lasts as long as the controller's patience, which says nothing of the move.
      if (step->cause == Cause::kNone) seconds_in_trial[step->step] = step->duration_s;
    }
    if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
      run.trials.push_back(*trial);
      for (const auto& [step, seconds] : std::exchange(seconds_in_trial, {})) {
        run.step_seconds[step].push_back(seconds);
      }
    }
  });
  const Plan plan = ReadPlanFile(directory / kPlanFileName);
  if (run.summary.start.copies != (plan.target ? plan.copies : 0)) {
    throw InputError({directory / kPlanFileName}, "is not the plan that was run; restore it");
  }
  run.board = plan.board;
  return run;
}

Study MakeStudy(std::vector<StudiedRun> runs, std::vector<std::string> keys) {
  Study study{std::move(runs)};
  keys = CheckedKeys(study.runs, std::move(keys));
  std::map<decltype(GroupOrder({}, false)), Group> groups;
  for (const StudiedRun& run : study.runs) {
    Tags tags = GroupingTags(run.summary, keys);
    Group& group = groups[GroupOrder(tags, run.summary.start.is_virtual)];
    group.tags = std::move(tags);
    group.Add(run);
    study.all.Add(run);
    AddFailures(run, study.failures);
  }
  for (auto& entry : groups) study.groups.push_back(std::move(entry.second));
  return study;
}

}  // namespace tiltd
