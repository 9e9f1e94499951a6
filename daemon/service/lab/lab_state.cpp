#include "daemon/service/lab/lab_state.hpp"

#include <algorithm>

namespace tiltd {

const Job* LabState::Queued(const std::string& id) const {
  const auto job = std::ranges::find(queue, id, &Job::id);
  return job == queue.end() ? nullptr : &*job;
}

bool LabState::HasHeldJobs() const { return std::ranges::any_of(queue, &Job::held); }

bool LabState::HasOpenFault() const {
  return run && run->finish && run->finish->end == RunEnd::kFault && !run->fault_is_over;
}

bool LabState::IsLatched() const {
  if (IsRunning()) return false;
  return condition.latched || (HasOpenFault() && run->finish->latched.value_or(false));
}

bool LabState::IsLoading() const {
  return IsRunning() && run->waiting && run->waiting->reason == WaitReason::kLoading;
}

}  // namespace tiltd
