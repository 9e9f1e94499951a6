// The part of Lab that keeps the queue.
#include <fmt/core.h>

#include <algorithm>

#include "daemon/service/lab/lab.hpp"
#include "daemon/trial/loop/disk_need.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kLongestQueue = 1000;
constexpr std::size_t kMostQueuedPlanBytes = 256 * kMebibyte;

}  // namespace

void Lab::RequireRoomFor(const RunRequest& request) const {
  const std::scoped_lock lock(mutex_);
  std::size_t bytes = request.plan_text.size();
  for (const Job& job : state_.queue) {
    if (job.request) bytes += job.request->plan_text.size();
    if (job.sweep) bytes += job.sweep->request.plan_text.size();
  }
  if (state_.queue.size() >= kLongestQueue || bytes > kMostQueuedPlanBytes) {
    throw RigFault(
        fmt::format("the queue is full, with {} runs; wait for some", state_.queue.size()));
  }
}

// Needs job_files_.
void Lab::Enqueue(Job job, std::int64_t stops) {
  job.place = ++last_place_;
  SaveJob(runs_, job);
  const std::scoped_lock lock(mutex_);
  job.has_waited = state_.IsRunning() || state_.paused || !state_.borrower.empty() || HasWork();
  if (stops != stops_) job.held = job.has_waited = true;
  state_.queue.push_back(std::move(job));
  changed_.notify_all();
}

Submitted Lab::Submit(const RunRequest& request) {
  const std::int64_t stops = Stops();
  const PreparedRun run = PrepareRun(request, RereadRig());
  const std::scoped_lock one_at_a_time(job_files_);
  RequireRoomFor(request);
  const Job job = NewRunJob(runs_, request, run.start.plan_name);
  Enqueue(job, stops);
  return {job.id, DiskWarning(BytesForTrials(run, request.trials), request.trials, runs_.path())};
}

Submitted Lab::SubmitSweep(const RunRequest& request, const std::vector<SweepAxis>& axes) {
  const std::int64_t stops = Stops();
  const RigSettings rig = RereadRig();
  const Sweep sweep = PrepareSweep(request, axes, rig);
  const std::optional<std::string> warning = SweepDiskWarning(sweep, rig, runs_.path());
  const std::scoped_lock one_at_a_time(job_files_);
  RequireRoomFor(request);
  const Job job = NewSweepJob(runs_, sweep);
  Enqueue(job, stops);
  return {job.id, warning};
}

bool Lab::Withdraw(const std::string& id) {
  const std::scoped_lock one_at_a_time(job_files_);
  std::unique_lock lock(mutex_);
  if (std::erase_if(state_.queue, [&](const Job& job) { return job.id == id; }) == 0) return false;
  // Whoever takes it off has no wish to be offered it again.
  if (state_.IsLatest(id)) state_.run->can_resume = false;
  lock.unlock();
  ForgetJob(runs_, id);
  return true;
}

bool Lab::MoveInQueue(const std::string& id, std::size_t position) {
  const std::scoped_lock one_at_a_time(job_files_);
  std::unique_lock lock(mutex_);
  std::deque<Job>& queue = state_.queue;
  const auto from = std::ranges::find(queue, id, &Job::id);
  if (from == queue.end()) return false;
  const Job job = *from;
  queue.erase(from);
  position = std::min(position, queue.size());
  queue.insert(queue.begin() + position, job);
  // All from there on get new places, behind the run under way and those before them.
  std::vector<Job> moved;
  for (auto each = queue.begin() + position; each != queue.end(); ++each) {
    each->place = ++last_place_;
    moved.push_back(*each);
  }
  lock.unlock();
  for (const Job& each : moved) SavePlace(runs_, each);
  return true;
}

void Lab::HoldQueue() {
  for (Job& job : state_.queue) job.held = job.has_waited = true;
}

}  // namespace tiltd
