#include "daemon/results/report/studied_run.hpp"

#include <utility>

#include "daemon/trial/log/notes.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "planner/base/errors.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

// A run whose settings are lost is like no other.
Conditions FirstConditions(StudiedRun& run) {
  const RunSummary& summary = run.summary;
  Conditions conditions = ConditionsAtStart(summary.start);
  run.plan = ReadPlanFile(summary.directory / kPlanFileName);
  conditions[kTilesCondition] = Word(summary.start.tile_kind.value_or(run.plan.tile_kind));
  try {
    conditions.merge(ReadRunSettings(summary.directory, summary.start.is_virtual));
    conditions[kSettingsCondition] = "known";
  } catch (const InputError& error) {
    run.settings_error = error.what();
    conditions[kSettingsCondition] = "unknown in " + summary.directory.string();
  }
  return conditions;
}

// A resume that lists no changes at all went back to the run's rig.yaml.
void FollowResume(const RunResumed& resumed, const Conditions& first, Conditions& in_force) {
  if (!resumed.changes) {
    in_force = first;
    return;
  }
  for (const SettingChange& change : *resumed.changes) {
    if (CanChangeOutcome(change.key, first.at(kRigCondition) == RigWord(true))) {
      in_force[change.key] = change.to;
    }
  }
}

}  // namespace

StudiedRun ReadStudiedRun(const std::filesystem::path& directory) {
  StudiedRun run{{directory}};
  Conditions first;
  Conditions in_force;
  std::map<int, double> seconds_in_trial;
  ReadRunLog(directory, [&](const Event& event) {
    run.summary.Add(event);
    if (std::holds_alternative<RunStarted>(event.body)) in_force = first = FirstConditions(run);
    if (const auto* resumed = std::get_if<RunResumed>(&event.body)) {
      FollowResume(*resumed, first, in_force);
    }
    if (std::holds_alternative<TrialStarted>(event.body)) seconds_in_trial.clear();
    if (const auto* step = std::get_if<StepFinished>(&event.body)) {
      // A failed step lasts as long as the controller's patience, which says nothing of the move.
      if (step->cause == Cause::kNone) seconds_in_trial[step->step] = step->duration_s;
    }
    if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
      if (run.blocks.empty() || run.blocks.back().conditions != in_force) {
        run.blocks.push_back({in_force});
      }
      run.blocks.back().trials.push_back(*trial);
      for (const auto& [step, seconds] : std::exchange(seconds_in_trial, {})) {
        run.blocks.back().step_seconds[step].push_back(seconds);
      }
    }
  });
  if (run.blocks.empty()) run.blocks.push_back({in_force});
  run.notes = ReadNotes(directory);
  if (run.summary.start.copies != (run.plan.target ? run.plan.copies : 0)) {
    throw InputError({directory / kPlanFileName}, "is not the plan that was run; restore it");
  }
  return run;
}

}  // namespace tiltd
