#include "daemon/service/lab_state.hpp"

#include <algorithm>

#include "daemon/running/progress.hpp"

namespace tiltd {
namespace {

Activity ActivityInRun(const LabState& lab) {
  const std::optional<Waiting>& waiting = lab.run->waiting;
  if (lab.paused) {
    const bool between_steps = waiting && (waiting->reason == WaitReason::kPaused ||
                                           waiting->reason == WaitReason::kLoading);
    return between_steps ? Activity{"paused", "the coils are off"}
                         : Activity{"running", "pausing after this step"};
  }
  // No event marks the end of a rest.
  if (!waiting || (waiting->reason == WaitReason::kCooling && lab.view->push)) return {"running"};
  return {waiting->reason == WaitReason::kCooling ? "cooling" : "waiting",
          waiting->message + DescribeCells(waiting->missing, waiting->unexpected)};
}

}  // namespace

bool LabState::IsQueued(const std::string& id) const {
  return std::ranges::count(queue, id, &Job::id) > 0;
}

bool LabState::HasHeldJobs() const { return std::ranges::any_of(queue, &Job::held); }

Activity ActivityOf(const LabState& lab) {
  if (lab.IsRunning()) return ActivityInRun(lab);
  if (!lab.borrower.empty()) return {"lent", "'tiltd " + lab.borrower + "' has the rig"};
  if (!lab.condition.trouble.empty()) return {"fault", lab.condition.trouble};
  if (lab.paused) return {"paused", "no run starts until resume"};
  if (lab.run && lab.run->finish->end == RunEnd::kFault) {
    return {"idle", "the last run ended in a fault: " + lab.run->finish->message};
  }
  if (lab.run && lab.run->finish->end == RunEnd::kInterrupted && lab.IsQueued(lab.run->job.id)) {
    return {"idle", "a run was interrupted; the coils are off, and resume runs its other trials"};
  }
  return {"idle", lab.HasHeldJobs() ? "the coils are off, and the queue is held until resume"
                                    : "the coils are off"};
}

}  // namespace tiltd
