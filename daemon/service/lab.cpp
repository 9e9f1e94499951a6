#include "daemon/service/lab.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "daemon/results/report/study.hpp"
#include "daemon/trial/loop/resume.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kLongestQueue = 1000;
constexpr std::chrono::milliseconds kIdlePeriod(200);
constexpr std::chrono::seconds kStopPatience(20);

void CountEvent(const Event& event, LabCounts& counts) {
  if (const auto* step = std::get_if<StepFinished>(&event.body)) {
    ++counts.verdicts[Name(step->verdict)];
    counts.step_seconds += step->duration_s;
  } else if (const auto* trial = std::get_if<TrialFinished>(&event.body)) {
    counts.trials.Add(*trial);
    if (!trial->success) ++counts.causes[FailureName(*trial)];
  }
}

std::vector<SettingChange> ChangesOf(const PreparedResume& resume) {
  return resume.event.changes.value_or(std::vector<SettingChange>());
}

}  // namespace

Lab::Lab(RunsFolder& runs, std::function<RigSettings()> read_rig)
    : runs_(runs), read_rig_(std::move(read_rig)) {
  RereadRig();
  for (const Job& job : RecoverJobs(runs_)) {
    state_.queue.push_back(job);
    const std::shared_ptr<const RunDigest> digest = runs_.Digest(job.id);
    if (digest && digest->summary.finish)
      state_.run = {.job = job, .finish = digest->summary.finish};
  }
  thread_ = std::thread([this] { Work(); });
}

void Lab::Close() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    controls_.stop = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

LabState Lab::State() const {
  const std::scoped_lock lock(mutex_);
  return Snapshot();
}

LabState Lab::Snapshot() const {
  LabState state = state_;
  // In this order: a run that holds has had its stop confirmed already.
  if (state.run) state.run->is_holding = controls_.holding;
  if (state.HasCoils() && state.borrower.empty()) state.coils = coils_.Read();
  state.coils.link_totals = coils_.Read().link_totals;
  return state;
}

RigSettings Lab::RereadRig() {
  const auto rig = std::make_shared<const RigSettings>(read_rig_());
  const std::scoped_lock lock(mutex_);
  state_.rig = rig;
  return *rig;
}

void Lab::Enqueue(Job job) {
  const std::scoped_lock lock(mutex_);
  state_.queue.push_back(std::move(job));
  changed_.notify_all();
}

std::string Lab::Submit(const RunRequest& request) {
  const PreparedRun run = PrepareRun(request, RereadRig());
  if (State().queue.size() >= kLongestQueue) {
    throw RigFault(fmt::format("the queue is full, with {} runs; wait for some", kLongestQueue));
  }
  const Job job = SaveNewJob(runs_, request, run.start.plan_name);
  Enqueue(job);
  return job.id;
}

bool Lab::Withdraw(const std::string& id) {
  const std::scoped_lock one_at_a_time(job_files_);
  std::unique_lock lock(mutex_);
  if (std::erase_if(state_.queue, [&](const Job& job) { return job.id == id; }) == 0) return false;
  lock.unlock();
  ForgetJob(runs_, id);
  return true;
}

void Lab::Pause() {
  const std::scoped_lock lock(mutex_);
  controls_.pause = state_.paused = true;
  if (state_.borrower.empty()) return;
  throw RigFault(
      fmt::format("'tiltd {}' has the rig and cannot be paused, so the coils may be on; end it "
                  "with 'tiltd stop'. No queued run starts until 'tiltd resume'",
                  state_.borrower));
}

PreparedResume Lab::PrepareJobResume(const std::string& id, const RigSettings& served) const {
  const EarlierRun earlier = ReadEarlierRun(runs_.path() / id);
  return PrepareResume(earlier, RigToResumeOn(earlier, served));
}

std::vector<Resumption> Lab::Resume() {
  const LabState before = State();
  std::vector<Resumption> resumptions;
  if (before.paused && before.IsRunning() && before.run->plan) {
    const RigSettings served = RereadRig();
    if (FormatRigSettings(served) != before.run->served_settings) {
      const std::string& id = before.run->job.id;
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
  if (must_restart && state_.IsActive(before.run->job.id) && !controls_.stop) {
    controls_.stop = state_.run->is_restarting = true;
  }
  controls_.pause = state_.paused = false;
  for (Job& job : state_.queue) job.held = false;
  changed_.notify_all();
  return resumptions;
}

std::vector<Resumption> Lab::ResumeRun(const std::string& id) {
  const std::scoped_lock one_at_a_time(job_files_);
  const LabState before = State();
  if (before.IsActive(id)) return {};
  const std::shared_ptr<const RunDigest> digest = runs_.Digest(id);
  if (!digest && !before.IsQueued(id))
    throw InputError(fmt::format("no run {} is in {}", Quoted(id), runs_.path().string()));
  if (digest && !digest->HasTrialsLeft()) {
    throw InputError(fmt::format("run {} has no trials left; start a new run", Quoted(id)));
  }
  std::vector<Resumption> resumptions;
  if (digest) resumptions.push_back({id, ChangesOf(PrepareJobResume(id, RereadRig()))});
  if (!before.IsQueued(id)) Enqueue(SaveResumingJob(runs_, digest->summary));
  const std::scoped_lock lock(mutex_);
  for (Job& job : state_.queue) job.held &= job.id != id;
  changed_.notify_all();
  return resumptions;
}

void Lab::HoldQueue() {
  for (Job& job : state_.queue) job.held = true;
}

std::optional<PendingStop> Lab::BeginStop(const std::optional<std::string>& id) {
  const std::scoped_lock lock(mutex_);
  if (id && !state_.IsActive(*id)) return std::nullopt;
  controls_.stop = true;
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

void Lab::RunOnRigThread(std::unique_lock<std::mutex>& lock, std::function<void()> task) {
  std::future<void> done = rig_tasks_.emplace_back(std::move(task)).get_future();
  lock.unlock();
  changed_.notify_all();
  done.get();
}

void Lab::ClearFault() {
  std::unique_lock lock(mutex_);
  RequireIdle();
  if (state_.rig->is_virtual()) return;
  RunOnRigThread(lock, [this, rig = state_.rig] {
    idle_rig_.ClearFault();
    PollIdleRig(*rig);
  });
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

void Lab::SampleView() {
  const auto view = std::make_shared<const LiveView>(live_.Take());
  const std::scoped_lock lock(mutex_);
  if (view->frame.time_s != state_.view->frame.time_s) ++state_.view_sequence;
  state_.view = view;
}

bool Lab::HasWork() const {
  const bool may_start = !state_.paused && state_.borrower.empty();
  return closing_ || !rig_tasks_.empty() ||
         (may_start && !std::ranges::all_of(state_.queue, &Job::held));
}

void Lab::Work() {
  std::unique_lock lock(mutex_);
  for (; !closing_ || !rig_tasks_.empty(); ++rounds_) {
    if (!rig_tasks_.empty()) {
      std::packaged_task<void()> task = std::move(rig_tasks_.front());
      rig_tasks_.pop_front();
      lock.unlock();
      task();
    } else if (HasWork()) {
      const auto next = std::ranges::find(state_.queue, false, &Job::held);
      const Job job = *next;
      state_.queue.erase(next);
      state_.run = {job, state_.rig->is_virtual()};
      controls_.stop = controls_.pause = controls_.holding = false;
      lock.unlock();
      RunJob(job);
    } else if (state_.borrower.empty() && !state_.rig->is_virtual()) {
      const std::shared_ptr<const RigSettings> rig = state_.rig;
      lock.unlock();
      PollIdleRig(*rig);
    } else {
      state_.condition = {};
      changed_.wait_for(lock, kIdlePeriod);
      continue;
    }
    lock.lock();
  }
}

void Lab::PollIdleRig(const RigSettings& rig) {
  const RigCondition condition = idle_rig_.Poll(rig, live_, [this] {
    const std::scoped_lock lock(mutex_);
    return HasWork();
  });
  // This also lets go of a port or a camera that the rig file no longer names.
  RigSession* session = idle_rig_.SessionFor(rig);
  if (session == nullptr) return coils_.Forget();
  session->ReportTo(&coils_);
  std::unique_lock lock(mutex_);
  if (std::exchange(state_.condition, condition) == condition) return;
  lock.unlock();
  if (!condition.trouble.empty()) {
    spdlog::error(condition.trouble);
  } else if (condition.connected) {
    spdlog::info("the rig is connected and disarmed");
  }
}

void Lab::RunJob(const Job& job) {
  spdlog::info("run {} {}, with {} trials to go", job.id, job.resume ? "resumes" : "starts",
               job.trials);
  const RunFinished finish = Execute(job);
  spdlog::log(finish.end == RunEnd::kFault ? spdlog::level::err : spdlog::level::info, "run {}: {}",
              job.id, finish.message.empty() ? Name(finish.end) : std::string_view(finish.message));
  if (finish.coils_off == false) spdlog::warn(UnconfirmedAdvice());
  const std::shared_ptr<const RunDigest> digest = runs_.Digest(job.id);
  std::unique_lock lock(mutex_);
  if (state_.run->is_restarting && finish.end == RunEnd::kStopped && digest) {
    state_.queue.push_front(ResumingJob(digest->summary));
  } else if (!closing_ || finish.end == RunEnd::kCompleted) {
    lock.unlock();
    ForgetJob(runs_, job.id);
    lock.lock();
  }
  if (finish.end == RunEnd::kFault) HoldQueue();
  if (state_.run->is_virtual) coils_.Forget();
  state_.run->finish = finish;
  changed_.notify_all();
}

RunFinished Lab::Execute(const Job& job) {
  try {
    const RigSettings served = RereadRig();
    std::optional<PreparedResume> resume;
    if (job.resume) resume = PrepareJobResume(job.id, served);
    const PreparedRun run =
        resume ? resume->run : PrepareRun(LoadJobRequest(runs_, job.id), served);
    if (served.is_virtual() && !run.rig.is_virtual()) {
      throw InputError("this run needs a real rig, and the service has the virtual one");
    }
    const RunHooks hooks{&controls_, [this](const Event& event) { OnEvent(event); }, &live_,
                         idle_rig_.SessionFor(run.rig), &coils_};
    if (hooks.session == nullptr) coils_.Forget();
    {
      const std::scoped_lock lock(mutex_);
      state_.run->plan = std::make_shared<const Plan>(run.plan);
      state_.run->is_virtual = run.rig.is_virtual();
      state_.run->served_settings = FormatRigSettings(served);
    }
    return (resume ? tiltd::ResumeRun(*resume, hooks)
                   : ExecuteRun(run, runs_.path() / job.id, hooks))
        .finish.value();
  } catch (const std::exception& error) {
    return {RunEnd::kFault, error.what()};
  }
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
  state_.run->waiting.reset();
  if (waiting != nullptr) state_.run->waiting = *waiting;
}

}  // namespace tiltd
