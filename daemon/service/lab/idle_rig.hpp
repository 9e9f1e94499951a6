// Holds a real rig open and disarmed between runs, so that its camera and heat can be watched.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "daemon/trial/loop/live_view.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/rig/rig_session.hpp"

namespace tiltd {

// How long the Mega may take to lift a latched fault.
inline constexpr double kClearPatience_s = 5;

struct RigCondition {
  bool connected = false;  // The Mega answers.
  std::string trouble;     // Empty if the Mega and the camera are both well.
  bool latched = false;    // The trouble stays until it is cleared.

  bool operator==(const RigCondition&) const = default;
};

// For one thread. A virtual rig exists only during a run, so it is never held open.
class IdleRig {
 public:
  // Connects, or passes one frame to `live`. A lost Mega or camera is tried again every so often.
  RigCondition Poll(const RigSettings& settings, LiveBuffer& live,
                    const std::function<bool()>& give_up);

  // The open rig if it is the one that `settings` describe. Otherwise lets go of it and gives null.
  RigSession* SessionFor(const RigSettings& settings);

  // Throws RigFault if the fault stays.
  void ClearFault();

  void Release() { session_.reset(); }

 private:
  std::optional<RigSession> session_;
  std::string devices_;  // The settings that it was opened with.
  std::string connect_failure_;
  double next_connect_s_ = 0;
  bool had_trouble_ = false;
};

// Has the Mega lift its latched fault. `run_until` keeps the link going until its argument holds
// or some seconds have passed. Throws RigFault if the fault stays.
void ClearLatchedFault(MegaLink& link,
                       const std::function<void(const std::function<bool()>&)>& run_until);

}  // namespace tiltd
