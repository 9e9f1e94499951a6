#include "daemon/service/lab_state.hpp"

#include <algorithm>

#include "daemon/trial/log/cell_lists.hpp"

namespace tiltd {
namespace {

Activity ActivityInRun(const LabState& lab) {
  const std::optional<Waiting>& waiting = lab.run->waiting;
  if (lab.paused) {
    const bool between_steps = waiting && (waiting->reason == WaitReason::kPaused ||
                                           waiting->reason == WaitReason::kLoading);
    return between_steps && lab.run->is_holding ? Activity{"paused", DescribeCoils(lab)}
                                                : Activity{"running", "pausing after this step"};
  }
  // No event marks the end of a pause or a rest.
  if (waiting && waiting->reason == WaitReason::kPaused) return {"running"};
  if (!waiting || (waiting->reason == WaitReason::kCooling && lab.view->push)) return {"running"};
  return {waiting->reason == WaitReason::kCooling ? "cooling" : "waiting",
          waiting->message + DescribeCells(waiting->missing, waiting->unexpected)};
}

}  // namespace

bool LabState::IsQueued(const std::string& id) const {
  return std::ranges::count(queue, id, &Job::id) > 0;
}

bool LabState::HasHeldJobs() const { return std::ranges::any_of(queue, &Job::held); }

std::string_view CoilStateName(const LabState& lab) {
  if (!lab.HasCoils()) return "none";
  if (lab.coils.state == DriveState::kUnconfirmed) return "unconfirmed";
  return lab.coils.state == DriveState::kOff ? "off" : "armed";
}

std::string DescribeCoils(const LabState& lab) {
  if (!lab.HasCoils()) return "the virtual rig is not running";
  if (!lab.borrower.empty()) return "'tiltd " + lab.borrower + "' has the rig, and may drive it";
  if (lab.coils.state == DriveState::kUnconfirmed) return UnconfirmedAdvice();
  return lab.coils.state == DriveState::kOff ? "the coils are off" : "the coils may be on";
}

Activity ActivityOf(const LabState& lab) {
  if (lab.IsRunning()) return ActivityInRun(lab);
  const std::string coils = DescribeCoils(lab);
  if (!lab.borrower.empty()) return {"lent", coils};
  if (!lab.condition.trouble.empty()) return {"fault", lab.condition.trouble + "; " + coils};
  if (lab.paused) return {"paused", "no run starts until resume; " + coils};
  if (lab.run && lab.run->finish->end == RunEnd::kFault) {
    return {"idle", "the last run ended in a fault: " + lab.run->finish->message + "; " + coils};
  }
  if (lab.run && lab.run->finish->end == RunEnd::kInterrupted && lab.IsQueued(lab.run->job.id)) {
    return {"idle", "a run was interrupted, and resume runs its other trials; " + coils};
  }
  return {"idle", lab.HasHeldJobs() ? "the queue is held until resume; " + coils : coils};
}

}  // namespace tiltd
