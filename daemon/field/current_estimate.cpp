#include "daemon/field/current_estimate.hpp"

#include <algorithm>

namespace tiltd {

void CurrentEstimate::Send(const CoilCurrents& drives_A, double now_s) {
  std::shift_right(sent_.begin(), sent_.end(), 1);
  sent_.front() = {now_s, drives_A};
}

void CurrentEstimate::Cut() {
  sent_ = {};
  drives_A_ = {};
}

const CoilCurrents& CurrentEstimate::AdvanceTo(double now_s) {
  const double span_s = now_s - time_s_;
  const double most_change_A = model_.slew_A_per_s() * span_s;
  for (int output = 0; output < kCoilCount; ++output) {
    const double sent_by_s = now_s - span_s / 2 - model_.delay_s(output);
    const auto* acting = std::find_if(sent_.begin(), sent_.end() - 1,
                                      [&](const Sent& sent) { return sent.time_s <= sent_by_s; });
    drives_A_[output] +=
        std::clamp(acting->drives_A[output] - drives_A_[output], -most_change_A, most_change_A);
  }
  model_.Follow(currents_A_, drives_A_, span_s);
  time_s_ = now_s;
  return currents_A_;
}

}  // namespace tiltd
