// Limits a search by counted steps and not by the clock, so that its result is repeatable.
#pragma once

#include <cstdint>

namespace tiltd {

// A step is about a nanosecond's to a few nanoseconds' work. The numbers that callers spend
// are estimates of that, and changing one changes which plans are found.
class WorkBudget {
 public:
  explicit WorkBudget(std::int64_t steps) : left_(steps) {}

  // Returns whether any is left.
  bool Spend(std::int64_t steps) { return (left_ -= steps) > 0; }
  [[nodiscard]] bool spent() const { return left_ <= 0; }
  [[nodiscard]] std::int64_t left() const { return left_; }

 private:
  std::int64_t left_;
};

}  // namespace tiltd
