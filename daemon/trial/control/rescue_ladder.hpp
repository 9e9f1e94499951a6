// The order in which a stalled push is rescued.
#pragma once

#include <optional>

#include "daemon/trial/log/events.hpp"

namespace tiltd {

// One longer push, then one stronger push, then a number of wiggles.
class RescueLadder {
 public:
  explicit RescueLadder(int wiggles) : wiggles_left_(wiggles) {}

  // What to try next, or nothing. No force brings back a lost tile or removes a foreign one, so
  // unless `has_all_tiles` only patience is tried.
  std::optional<AttemptKind> Climb(bool has_all_tiles) {
    if (next_ == Rung::kLonger) {
      next_ = Rung::kStronger;
      return AttemptKind::kLonger;
    }
    if (!has_all_tiles) return std::nullopt;
    if (next_ == Rung::kStronger) {
      next_ = Rung::kWiggles;
      return AttemptKind::kStronger;
    }
    if (wiggles_left_ == 0) return std::nullopt;
    --wiggles_left_;
    return AttemptKind::kWiggle;
  }

 private:
  enum class Rung { kLonger, kStronger, kWiggles };

  Rung next_ = Rung::kLonger;
  int wiggles_left_;
};

}  // namespace tiltd
