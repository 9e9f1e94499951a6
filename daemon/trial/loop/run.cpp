#include "daemon/trial/loop/run.hpp"

#include <fmt/core.h>

#include <random>

#include "daemon/trial/log/notes.hpp"
#include "daemon/trial/loop/disk_need.hpp"
#include "daemon/trial/loop/notifier.hpp"
#include "daemon/trial/loop/recorder.hpp"
#include "daemon/trial/loop/trial_loop.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "planner/base/text_file.hpp"
#include "planner/base/version.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kMostTags = 100;
constexpr std::size_t kLongestTag = 1000;

void CheckRequest(const RunRequest& request, const RigSettings& rig) {
  if (request.trials < 1 || request.trials > kMaxTrials) {
    throw InputError(fmt::format("the number of trials must be from 1 to {}", kMaxTrials));
  }
  if (!request.faults.empty() && !rig.is_virtual()) {
    throw InputError("--fault works only on the virtual rig; add --rig virtual");
  }
  const bool has_bad_tag =
      std::any_of(request.tags.begin(), request.tags.end(), [](const auto& tag) {
        return tag.first.empty() || tag.first.size() + tag.second.size() > kLongestTag;
      });
  if (has_bad_tag || request.tags.size() > kMostTags) {
    throw InputError(
        fmt::format("a run takes up to {} tags, each a key and a value of at most {} "
                    "bytes together",
                    kMostTags, kLongestTag));
  }
  CheckNotes(request.notes);
  CheckOpenLoop(request.open_loop_s, rig);
}

RunFinished RunRemainingTrials(const PreparedRun& run, int first_trial, Recorder& recorder,
                               const RunHooks& hooks) {
  std::optional<RigSession> own_session;
  RigSession* session = hooks.session;
  double start_s = 0;
  try {
    if (session == nullptr)
      session = &own_session.emplace(OpenRig(run.rig, run.plan, run.start.seed));
    session->ReportTo(hooks.coils);
    start_s = session->Now();
    if (TrialLoop(run, *session, recorder, hooks).Run(first_trial) == RunEnd::kCompleted) return {};
    if (session->AreCoilsInDoubt()) throw RigFault("the Mega did not answer the stop");
    return {RunEnd::kStopped, "stopped on request", session->AreCoilsOff()};
  } catch (const std::exception& error) {
    if (session == nullptr) return {RunEnd::kFault, error.what(), false};
    session->DisarmQuietly();
    RunFinished finish{RunEnd::kFault, error.what(), session->AreCoilsOff(),
                       session->link().Record(start_s)};
    if (session->link().fault().value_or(LinkFault{}).latched) finish.latched = true;
    return finish;
  }
}

RunSummary RecordRun(const PreparedRun& run, RunLogWriter log, RunSummary summary,
                     EventBody opening, const RunHooks& hooks) {
  const int first_trial = summary.tally.trials + 1;
  AlertWatch alerts;
  const auto on_written = [&](const Event& event) {
    summary.Add(event);
    if (const std::optional<Alert> alert = alerts.Add(event, summary)) {
      Notify(run.rig.control.notify_command, *alert, summary.directory, run.start.plan_name);
    }
    if (hooks.on_event) hooks.on_event(event);
  };
  Recorder recorder(std::move(log), summary.directory, on_written);
  recorder.Add(std::move(opening));
  recorder.Finish(RunRemainingTrials(run, first_trial, recorder, hooks));
  return summary;
}

}  // namespace

void CheckOpenLoop(std::optional<double> open_loop_s, const RigSettings& rig) {
  if (!open_loop_s) return;
  const double longest_s = std::min(kLongestOpenLoop_s, rig.mega.limits.on_time_s * 0.9);
  if (!(*open_loop_s >= kShortestOpenLoop_s && *open_loop_s <= longest_s)) {
    throw InputError(
        fmt::format("--open-loop must be from {} to {:g} s, which is as long as "
                    "board.limits.on_time_s allows",
                    kShortestOpenLoop_s, longest_s));
  }
}

void RequireTrialsLeft(const RunSummary& summary) {
  if (summary.tally.trials < summary.start.trials) return;
  throw InputError({DisplayName(summary.directory)}, "has run all its trials; start a new run");
}

PreparedRun PrepareRun(const RunRequest& request, RigSettings rig) {
  PreparedRun run{ParsePlan(request.plan_text, request.plan_file), request.plan_text};
  run.plan.tile_kind = request.tile_kind.value_or(run.plan.tile_kind);
  // Faults come first, so that --set can tune them.
  for (const std::string& fault : request.faults) rig.virtual_rig.ApplyFault(fault);
  ApplyOverrides(rig, request.overrides);
  CheckRequest(request, rig);
  run.rig = std::move(rig);
  run.notes = request.notes;
  const std::string file_stem = std::filesystem::path(request.plan_file).stem();
  run.start = {.version = std::string(Version()),
               .plan_name = run.plan.name.empty() ? file_stem : run.plan.name,
               .trials = request.trials,
               .steps = run.plan.steps,
               .copies = run.plan.target ? run.plan.copies : 0,
               .seed = request.seed,
               .is_virtual = run.rig.is_virtual(),
               .open_loop_s = request.open_loop_s,
               .faults = request.faults,
               .tags = request.tags,
               .record = request.record,
               .overrides = request.overrides,
               .rig_file = AbsoluteRigFile(run.rig),
               .rig_from = run.rig.chosen_by,
               .tile_kind = request.tile_kind,
               .by_outcome = true};
  return run;
}

RunSummary ExecuteRun(const PreparedRun& run, const std::filesystem::path& directory,
                      const RunHooks& hooks) {
  RunLogWriter log = RunLogWriter::Create(directory, run.plan_text, FormatRigSettings(run.rig));
  RunStarted start = run.start;
  start.started_at = UtcNow();
  start.warning = DiskWarning(BytesForTrials(run, start.trials), start.trials, directory);
  if (!run.notes.empty()) WriteNotes(directory, run.notes);
  return RecordRun(run, std::move(log), {directory, start}, start, hooks);
}

RunSummary ResumeRun(const PreparedResume& resume, const RunHooks& hooks) {
  MarkInterrupted(resume.directory);
  RunLogWriter log = RunLogWriter::Reopen(resume.directory);
  const RunSummary summary = ReadRunSummary(resume.directory);
  RequireTrialsLeft(summary);
  RunResumed resumed = resume.event;
  resumed.started_at = UtcNow();
  resumed.by_outcome = true;
  resumed.first_trial = summary.tally.trials + 1;
  const int left = summary.start.trials - summary.tally.trials;
  resumed.warning = DiskWarning(BytesForTrials(resume.run, left), left, resume.directory);
  return RecordRun(resume.run, std::move(log), summary, resumed, hooks);
}

bool MarkInterrupted(const std::filesystem::path& directory) {
  if (IsRunLive(directory)) return false;
  Event last;
  ReadRunLog(directory, [&](const Event& event) { last = event; });
  if (std::holds_alternative<RunFinished>(last.body)) return false;
  RunLogWriter::Reopen(directory).Append(
      {last.time_s,
       RunFinished{RunEnd::kInterrupted, "the process ended in the middle of the run"}});
  return true;
}

std::uint64_t FreshSeed() { return std::random_device()() % 1'000'000'000; }

}  // namespace tiltd
