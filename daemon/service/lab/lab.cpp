#include "daemon/service/lab/lab.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "daemon/trial/loop/notifier.hpp"
#include "drivers/basics/wall_clock.hpp"

namespace tiltd {
namespace {

constexpr std::chrono::milliseconds kIdlePeriod(200);

// The run of `job` that was last written to.
std::shared_ptr<const RunDigest> LastRunOf(RunsFolder& runs, const Job& job) {
  const std::optional<StudyDigest> study = DigestStudy(runs, job.id);
  if (!study) return runs.Digest(job.id);
  const auto last = std::find_if(study->points.rbegin(), study->points.rend(),
                                 [](const auto& point) { return point != nullptr; });
  return last == study->points.rend() ? nullptr : *last;
}

}  // namespace

Lab::Lab(RunsFolder& runs, std::function<RigSettings()> read_rig)
    : runs_(runs), read_rig_(std::move(read_rig)), sampled_s_(WallClockSeconds()) {
  RereadRig();
  for (const Job& job : RecoverJobs(runs_)) {
    state_.queue.push_back(job);
    last_place_ = job.place;
    const std::shared_ptr<const RunDigest> last = LastRunOf(runs_, job);
    if (state_.run || !last || !last->summary.finish) continue;
    // If the fault is still there, the rig will say so.
    state_.run = {.job = job,
                  .id = last->id,
                  .finish = last->summary.finish,
                  .can_resume = true,
                  .fault_is_over = true};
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
  if (state.run) state.run->awaits_go_ahead = go_ahead_.IsAsked();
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

void Lab::Sample() {
  const auto view = std::make_shared<const LiveView>(live_.Take());
  const double now_s = WallClockSeconds();
  const double passed_s = now_s - std::exchange(sampled_s_, now_s);
  if (const std::optional<MegaStatus> readings = coils_.Read().readings) {
    heat_.Offer({now_s, readings->temperatures_C});
  }
  const std::scoped_lock lock(mutex_);
  if (view->frame.time_s != state_.view->frame.time_s) ++state_.view_sequence;
  state_.view = view;
  if (state_.IsRunning() && state_.run->has_connected && !state_.paused)
    state_.run->job.pace.Pass(passed_s);
}

void Lab::RunOnRigThread(std::unique_lock<std::mutex>& lock, std::function<void()> task) {
  std::future<void> done = rig_tasks_.emplace_back(std::move(task)).get_future();
  lock.unlock();
  changed_.notify_all();
  done.get();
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
      state_.run = {job, job.id, state_.rig->is_virtual()};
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
  if (state_.run && state_.run->finish) {
    CurrentRun& run = *state_.run;
    run.rig_had_trouble |= !condition.trouble.empty();
    run.fault_is_over |= run.rig_had_trouble && condition.connected && condition.trouble.empty();
  }
  const RigCondition before = std::exchange(state_.condition, condition);
  if (before == condition) return;
  // A run that this has ended has raised the alert already.
  const bool is_news =
      before.trouble.empty() && !condition.trouble.empty() && !state_.HasOpenFault();
  lock.unlock();
  if (is_news) RaiseAlert({"fault", "Fault of the idle rig: " + condition.trouble});
  if (!condition.trouble.empty()) {
    spdlog::error(condition.trouble);
  } else if (condition.connected) {
    spdlog::info("the rig is connected and disarmed");
  }
}

// For what no run's log tells of.
void Lab::RaiseAlert(const Alert& alert, const std::filesystem::path& directory) {
  std::unique_lock lock(mutex_);
  ++state_.alerts;
  state_.last_alert = alert.kind;
  const std::string command = state_.rig->control.notify_command;
  lock.unlock();
  Notify(command, alert, directory);
}

}  // namespace tiltd
