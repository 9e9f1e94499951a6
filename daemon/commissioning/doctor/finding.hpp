// The result of one of the doctor's checks.
#pragma once

#include <functional>
#include <string>

namespace tiltd {

// From best to worst.
enum class Health {
  kGood,
  kSkipped,
  kWarning,   // A run can go ahead.
  kFailed,    // The part is there, but not fit for a run.
  kBadInput,  // The rig file must change.
  kRigFault   // The part is absent, silent or has tripped.
};

struct Finding {
  std::string check;
  Health health = Health::kGood;
  std::string message;  // What was found; unless that is good, followed by the remedy.
};

// Findings are passed on as they come, since some checks take seconds.
using ReportFinding = std::function<void(const Finding&)>;

}  // namespace tiltd
