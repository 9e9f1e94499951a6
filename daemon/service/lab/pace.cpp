#include "daemon/service/lab/pace.hpp"

#include <algorithm>

namespace tiltd {

void Pace::Add(const Event& event, int steps) {
  if (std::holds_alternative<TrialStarted>(event.body)) trial_started_s_ = busy_s_;
  if (const auto* step = std::get_if<StepFinished>(&event.body); step && finished_ == 0) {
    trial_s_ = trial_started_s_ + (busy_s_ - trial_started_s_) * steps / step->step;
  }
  if (std::holds_alternative<TrialFinished>(event.body)) {
    trial_finished_s_ = busy_s_;
    trial_s_ = busy_s_ / ++finished_;
  }
}

std::optional<double> Pace::SecondsFor(int trials) const {
  if (!trial_s_) return std::nullopt;
  const double spent_s = std::min(*trial_s_, busy_s_ - trial_finished_s_);
  return std::max(0.0, *trial_s_ * trials - spent_s);
}

}  // namespace tiltd
