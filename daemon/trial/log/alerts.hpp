// The moments of a run that are worth a sound or a message to someone who is not watching.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/trial/log/summary.hpp"

namespace tiltd {

struct Alert {
  std::string_view kind;  // "waiting", "fault" or "end".
  std::string message;    // It starts with tiltd's own words, so no program takes it for an option.
};

// Of each kind of wait within a trial, only the first counts.
class AlertWatch {
 public:
  // `run` has had the event already.
  std::optional<Alert> Add(const Event& event, const RunSummary& run);

 private:
  int loading_trial_ = 0;
  int hidden_trial_ = 0;
};

}  // namespace tiltd
