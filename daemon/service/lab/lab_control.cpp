// The part of Lab that pauses, resumes, stops, clears and lends.
#include <spdlog/spdlog.h>

#include "daemon/service/lab/lab.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::chrono::seconds kStopPatience(20);

std::vector<SettingChange> ChangesOf(const std::optional<PreparedResume>& resume) {
  return resume && resume->event.changes ? *resume->event.changes : std::vector<SettingChange>();
}

// A run that started now would only end in the same fault.
void RequireSoundRig(const LabState& lab) {
  if (lab.IsRunning() || lab.condition.trouble.empty()) return;
  throw RigFault(
      fmt::format("nothing can resume yet, and nothing is lost: {}", lab.condition.trouble));
}

}  // namespace

void Lab::Pause() {
  const std::scoped_lock lock(mutex_);
  controls_.pause = state_.paused = true;
  if (state_.IsRunning() && state_.run->field) {
    throw RigFault(
        "a field is playing and cannot be paused, so the coils may be on; end it with "
        "'tiltd stop'. No queued run starts until 'tiltd resume'");
  }
  if (state_.borrower.empty()) return;
  throw RigFault(
      fmt::format("'tiltd {}' has the rig and cannot be paused, so the coils may be on; end it "
                  "with 'tiltd stop'. No queued run starts until 'tiltd resume'",
                  state_.borrower));
}

std::optional<PreparedResume> Lab::PrepareJobResume(const std::string& id,
                                                    const RigSettings& served) {
  std::string run = id;
  if (const std::optional<StudyDigest> study = DigestStudy(runs_, id)) {
    const std::size_t point = study->NextPoint().value_or(0);
    PreparePoint(*study->sweep, point, served);  // The points after it need this rig as well.
    if (!study->points[point]) return std::nullopt;
    run = study->points[point]->id;
  }
  const EarlierRun earlier = ReadEarlierRun(runs_.Directory(run));
  return PrepareResume(earlier, RigToResumeOn(earlier, served));
}

std::int64_t Lab::Stops() const {
  const std::scoped_lock lock(mutex_);
  return stops_;
}

void Lab::RequireNoStopSince(std::int64_t stops) const {
  if (stops != stops_) throw RigFault("a stop came first");
}

// If the resume that follows will be refused, nothing may be dropped.
void Lab::SkipBrokenRuns() {
  const LabState before = State();
  const auto is_broken = [](const Job& job) { return job.resume && job.held; };
  if (!std::ranges::all_of(before.queue, is_broken)) RequireSoundRig(before);
  for (const Job& job : before.queue) {
    if (is_broken(job)) Withdraw(job.id);
  }
}

std::vector<Resumption> Lab::Resume() {
  const std::int64_t stops = Stops();
  const LabState before = State();
  if (!before.queue.empty()) RequireSoundRig(before);
  std::vector<Resumption> resumptions;
  if (before.paused && before.IsRunning() && before.run->plan) {
    const RigSettings served = RereadRig();
    if (FormatRigSettings(served) != before.run->served_settings) {
      const std::string& id = before.run->id;
      std::vector<SettingChange> changes = ChangesOf(PrepareJobResume(id, served));
      if (!changes.empty()) resumptions.push_back({id, std::move(changes)});
    }
  }
  const bool must_restart = !resumptions.empty();
  for (const Job& job : before.queue) {
    if (!job.resume) continue;
    try {
      resumptions.push_back({job.id, ChangesOf(PrepareJobResume(job.id, RereadRig()))});
    } catch (const InputError& error) {
      resumptions.push_back({.id = job.id, .error = error.what()});
    }
  }
  const std::scoped_lock lock(mutex_);
  RequireNoStopSince(stops);
  if (must_restart && state_.IsActive(before.run->job.id) && !controls_.stop) {
    controls_.stop = state_.run->is_restarting = true;
  }
  controls_.pause = state_.paused = false;
  for (Job& job : state_.queue) job.held = false;
  changed_.notify_all();
  return resumptions;
}

std::vector<Resumption> Lab::ResumeRun(const std::string& named) {
  const std::int64_t stops = Stops();
  // A study goes on as a whole.
  const std::string owner = runs_.OwnerOf(named);
  const std::string id = runs_.SweepOf(owner) ? owner : named;
  const std::scoped_lock one_at_a_time(job_files_);
  const LabState before = State();
  if (before.IsActive(id)) return {};
  const std::optional<Job> job = ResumingJob(runs_, id);
  const bool is_queued = before.Queued(id) != nullptr;
  if (!job && !is_queued) {
    throw InputError(fmt::format("no run {} is in {}", Quoted(id), runs_.path().string()));
  }
  if (job && job->trials <= 0) {
    throw InputError(fmt::format("run {} has no trials left; start a new run", Quoted(id)));
  }
  const std::optional<PreparedResume> resume =
      job ? PrepareJobResume(id, RereadRig()) : std::nullopt;
  if (!resume || !resume->run.rig.is_virtual()) RequireSoundRig(before);
  std::vector<Resumption> resumptions;
  if (job) resumptions.push_back({id, ChangesOf(resume)});
  if (job && !is_queued) Enqueue(*job, stops);
  const std::scoped_lock lock(mutex_);
  RequireNoStopSince(stops);
  for (Job& queued : state_.queue) queued.held &= queued.id != id;
  changed_.notify_all();
  return resumptions;
}

std::optional<PendingStop> Lab::BeginStop(const std::optional<std::string>& id) {
  const std::scoped_lock lock(mutex_);
  if (id && !state_.IsActive(*id)) return std::nullopt;
  controls_.stop = true;
  ++stops_;
  state_.paused = false;
  if (state_.run) state_.run->is_restarting = false;
  state_.loan_recalled = !state_.borrower.empty();
  HoldQueue();
  return PendingStop{
      .deadline = std::chrono::steady_clock::now() + kStopPatience,
      .is_for_one_run = id.has_value(),
      .borrower_has_other_rig = state_.borrower_drives_real_coils && state_.rig->is_virtual()};
}

bool Lab::IsStopConfirmed(PendingStop& stop) const {
  const std::scoped_lock lock(mutex_);
  const bool is_overdue = std::chrono::steady_clock::now() > stop.deadline;
  // The next run to start lowers the flag.
  stop.work_has_ended |= !(state_.IsRunning() && controls_.stop) && !state_.loan_recalled;
  if (!stop.work_has_ended) {
    if (!is_overdue) return false;
    throw RigFault("the stop has not been confirmed; if a coil is on, press the emergency stop");
  }
  if (stop.borrower_has_other_rig) {
    throw RigFault("the borrower has ended, but its rig is not this service's, so " +
                   UnconfirmedAdvice());
  }
  if (Snapshot().IsSafeToTouch() || (state_.IsRunning() && stop.is_for_one_run)) return true;
  if (state_.IsRunning()) throw RigFault("a new run has started since the stop; stop it too");
  const bool is_lost = !state_.condition.connected && !state_.condition.trouble.empty();
  if (is_lost || is_overdue) throw RigFault("nothing is running, but " + UnconfirmedAdvice());
  return false;  // After a loan the Mega has to be reached afresh.
}

void Lab::RequireIdle() const {
  if (closing_) throw RigFault("the service is ending");
  if (state_.IsRunning()) {
    throw RigFault(fmt::format("the rig is busy with run {}; wait for it, or use 'tiltd stop'",
                               state_.run->job.id));
  }
  if (!state_.borrower.empty()) {
    throw RigFault(fmt::format("'tiltd {}' has the rig; wait for it to end", state_.borrower));
  }
}

void Lab::ClearFault() {
  std::unique_lock lock(mutex_);
  RequireIdle();
  RunOnRigThread(lock, [this, rig = state_.rig] {
    if (!rig->is_virtual()) {
      idle_rig_.ClearFault();
      PollIdleRig(*rig);
    }
    const std::scoped_lock relock(mutex_);
    if (state_.run) state_.run->fault_is_over = true;
  });
}

void Lab::GiveGoAhead() {
  if (State().paused) throw RigFault("the service is paused; use 'tiltd resume' first");
  if (!go_ahead_.Give()) throw RigFault("nothing is waiting for a go-ahead; see 'tiltd status'");
}

void Lab::Lend(const std::string& borrower, bool drives_real_coils) {
  std::unique_lock lock(mutex_);
  RequireIdle();
  state_.borrower = borrower;
  state_.borrower_drives_real_coils = drives_real_coils;
  RunOnRigThread(lock, [this] {
    idle_rig_.Release();
    coils_.Forget();
    const std::scoped_lock relock(mutex_);
    state_.condition = {};
  });
  spdlog::info("lent the rig to 'tiltd {}'", borrower);
}

bool Lab::IsLoanRecalled() const {
  const std::scoped_lock lock(mutex_);
  return state_.loan_recalled;
}

void Lab::TakeBack() {
  try {
    RereadRig();
  } catch (const InputError& error) {
    spdlog::error(error.what());
  }
  const std::scoped_lock lock(mutex_);
  state_.borrower.clear();
  state_.loan_recalled = state_.borrower_drives_real_coils = false;
  changed_.notify_all();
}

}  // namespace tiltd
