// The coils' temperatures over the last half hour.
#pragma once

#include <array>
#include <deque>
#include <mutex>
#include <vector>

#include "drivers/basics/coils.hpp"

namespace tiltd {

// For any thread.
class HeatHistory {
 public:
  static constexpr double kPeriod_s = 2;
  static constexpr double kSpan_s = 1800;

  struct Sample {
    double time_s = 0;  // WallClockSeconds.
    std::array<double, kCoilCount> temperatures_C{};
  };

  // Keeps one sample in each period.
  void Offer(const Sample& sample) {
    const std::scoped_lock lock(mutex_);
    if (!samples_.empty() && sample.time_s - samples_.back().time_s < kPeriod_s) return;
    samples_.push_back(sample);
    while (sample.time_s - samples_.front().time_s > kSpan_s) samples_.pop_front();
  }

  // Oldest first.
  [[nodiscard]] std::vector<Sample> Read() const {
    const std::scoped_lock lock(mutex_);
    return {samples_.begin(), samples_.end()};
  }

 private:
  mutable std::mutex mutex_;
  std::deque<Sample> samples_;
};

}  // namespace tiltd
