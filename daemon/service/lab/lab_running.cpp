// The part of Lab that runs one job, or one point of a study, and settles what becomes of it.
#include <spdlog/spdlog.h>

#include "daemon/results/report/study.hpp"
#include "daemon/service/lab/lab.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

void CountEvent(const Event& event, LabCounts& counts) {
  if (const auto* step = std::get_if<StepFinished>(&event.body)) {
    ++counts.verdicts[Name(step->verdict)];
    counts.step_seconds += step->duration_s;
  } else if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
    counts.trials.Add(*trial);
    if (!trial->success) ++counts.causes[FailureName(*trial)];
  }
}

void UpdateSweepFiles(RunsFolder& runs, const std::string& id) {
  try {
    const std::optional<StudyDigest> study = DigestStudy(runs, id);
    if (study && study->points.front())
      WriteSweepFiles(runs.Directory(id), *study->sweep, study->Results());
  } catch (const InputError& error) {
    spdlog::warn(error.what());
  }
}

// The point to run now. A study that has lost its folder before it began makes a new one.
std::size_t NextPointOf(RunsFolder& runs, const Job& job) {
  if (!job.resume && !runs.SweepOf(job.id)) SaveSweep(runs.Directory(job.id), *job.sweep);
  const std::optional<StudyDigest> study = DigestStudy(runs, job.id);
  if (!study)
    throw InputError("the sweep's folder was moved or deleted; put it back and resume it");
  const std::optional<std::size_t> point = study->NextPoint();
  if (!point) throw InputError("the sweep has no trials left");
  return *point;
}

// Anyone on the page may resume a study, so its new points get the lower limits, as a resumed run
// does.
void KeepWithinLimits(const Sweep& sweep, const RigSettings& served, RigSettings& rig) {
  const std::string asked = FormatRigSettings(rig);
  LowerLimitsTo(served, rig);
  const auto varies_a_limit = [](const SweepAxis& axis) {
    return Lowercase(axis.key).starts_with("board.limits.");
  };
  if (FormatRigSettings(rig) != asked && std::ranges::any_of(sweep.axes, varies_a_limit)) {
    throw InputError(
        "this sweep varies a limit beyond the rig file's, so the service does not resume it; "
        "start the other values as a new sweep");
  }
}

}  // namespace

void Lab::RunJob(const Job& job) {
  spdlog::info("run {} {}, with {} trials to go", job.id, job.resume ? "goes on" : "starts",
               job.trials);
  const RunFinished finish = Execute(job);
  go_ahead_.Ask(false);
  spdlog::log(finish.end == RunEnd::kFault ? spdlog::level::err : spdlog::level::info, "run {}: {}",
              job.id, finish.message.empty() ? Name(finish.end) : std::string_view(finish.message));
  if (finish.coils_off == false) spdlog::warn(UnconfirmedAdvice());
  if (job.sweep) UpdateSweepFiles(runs_, job.id);
  SettleJob(job, finish);
}

RunFinished Lab::Execute(const Job& job) {
  try {
    const RigSettings served = RereadRig();
    if (!job.resume) runs_.Restore();
    const std::size_t point = job.sweep ? NextPointOf(runs_, job) : 0;
    const std::string id = job.sweep ? PointId(job.id, job.sweep->points[point]) : job.id;
    const std::optional<PreparedResume> resume =
        job.resume ? PrepareJobResume(job.id, served) : std::nullopt;
    PreparedRun run = resume      ? resume->run
                      : job.sweep ? PreparePoint(*job.sweep, point, served)
                                  : PrepareRun(*job.request, served);
    if (job.sweep && job.resume && !job.is_unbroken && !resume)
      KeepWithinLimits(*job.sweep, served, run.rig);
    if (served.is_virtual() && !run.rig.is_virtual()) {
      throw InputError("this run needs a real rig, and the service has the virtual one");
    }
    if (point == 0) run.start.number = runs_.NextNumber();
    const RunHooks hooks{&controls_, [this](const Event& event) { OnEvent(event); },
                         &live_,     idle_rig_.SessionFor(run.rig),
                         &coils_,    &go_ahead_};
    if (hooks.session == nullptr) coils_.Forget();
    {
      const std::scoped_lock lock(mutex_);
      state_.run->id = id;
      state_.run->point = point;
      state_.run->plan = std::make_shared<const Plan>(run.plan);
      state_.run->is_virtual = run.rig.is_virtual();
      state_.run->served_settings = FormatRigSettings(served);
      alerts_ = {};
    }
    return (resume ? tiltd::ResumeRun(*resume, hooks) : ExecuteRun(run, runs_.Directory(id), hooks))
        .finish.value();
  } catch (const std::exception& error) {
    RaiseAlert({"fault", fmt::format("Fault in {}: {}", job.plan_name, error.what())});
    return {RunEnd::kFault, error.what()};
  }
}

// What has trials left goes back to the head of the queue, unless somebody has stopped it.
void Lab::SettleJob(const Job& job, const RunFinished& finish) {
  const std::scoped_lock one_at_a_time(job_files_);
  std::optional<Job> rest = ResumingJob(runs_, job.id);
  if (rest && rest->trials <= 0) rest.reset();
  const bool is_fault = finish.end == RunEnd::kFault;
  std::unique_lock lock(mutex_);
  CurrentRun& run = *state_.run;
  // One that met a dead rig the moment it was asked for has an asker who knows, and will ask again.
  const bool is_broken =
      is_fault && run.plan && (run.has_connected || job.has_waited || job.resume);
  const bool goes_on = rest && (finish.end == RunEnd::kCompleted || is_broken || run.is_restarting);
  if (goes_on) {
    rest->held = controls_.stop && !run.is_restarting;
    rest->broken = is_fault;
    rest->is_unbroken =
        finish.end == RunEnd::kCompleted && !rest->held && (!job.resume || job.is_unbroken);
    rest->has_waited = true;
    rest->place = job.place;
    if (finish.end == RunEnd::kCompleted) rest->pace = run.job.pace;
    state_.queue.push_front(*rest);
  } else if (!closing_ || finish.end == RunEnd::kCompleted) {
    lock.unlock();
    ForgetJob(runs_, job.id);
    lock.lock();
  }
  if (is_fault) HoldQueue();
  if (run.is_virtual) coils_.Forget();
  run.can_resume = rest.has_value();
  if (rest) run.job.trials = rest->trials;
  run.finish = finish;
  changed_.notify_all();
}

void Lab::OnEvent(const Event& event) {
  if (const auto* resumed = std::get_if<RunResumed>(&event.body); resumed && resumed->changes) {
    for (const SettingChange& change : *resumed->changes) {
      spdlog::info("changed: {}", Printable(Describe(change)));
    }
  }
  const auto* waiting = std::get_if<Waiting>(&event.body);
  const std::scoped_lock lock(mutex_);
  CountEvent(event, state_.counts[state_.run->is_virtual]);
  if (const std::optional<Alert> alert = alerts_.Add(event, {})) {
    ++state_.alerts;
    state_.last_alert = alert->kind;
  }
  state_.run->job.pace.Add(event, state_.run->plan->steps);
  state_.run->has_connected |= std::holds_alternative<RigConnected>(event.body);
  if (std::holds_alternative<TrialFinished>(event.body)) --state_.run->job.trials;
  // A shift of the maze does not end the loading.
  if (state_.IsLoading() && waiting != nullptr && waiting->reason == WaitReason::kView) return;
  state_.run->waiting.reset();
  if (waiting != nullptr) state_.run->waiting = *waiting;
}

}  // namespace tiltd
