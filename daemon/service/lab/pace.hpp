// How long a job's trials take by the wall clock, loading included and pauses not.
#pragma once

#include <optional>

#include "daemon/trial/log/events.hpp"

namespace tiltd {

class Pace {
 public:
  void Pass(double seconds) { busy_s_ += seconds; }
  // Until a trial has finished, its `steps` so far stand for the rest.
  void Add(const Event& event, int steps);

  // `trials` includes the one under way. Nothing before the first step has ended.
  [[nodiscard]] std::optional<double> SecondsFor(int trials) const;

 private:
  double busy_s_ = 0;
  double trial_started_s_ = 0;
  double trial_finished_s_ = 0;
  int finished_ = 0;
  std::optional<double> trial_s_;
};

}  // namespace tiltd
