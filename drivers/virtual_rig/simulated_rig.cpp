#include "drivers/virtual_rig/simulated_rig.hpp"

#include "planner/base/errors.hpp"

namespace tiltd {

bool SimulatedRig::Tick() {
  Flush();
  const bool frame_is_due = world_.Tick();
  link_.Receive(world_.Read(), Now());
  return frame_is_due;
}

void SimulatedRig::Connect(const std::function<bool()>& /*give_up*/) {
  const double until_s = Now() + 2 * MegaLink::kAnnounceTimeout_s;
  while (!link_.connected() && Now() < until_s) Tick();
  if (link_.connected()) return;
  throw RigFault(link_.fault().value_or(NoAnswerFault(MegaLink::kAnnounceTimeout_s)).message);
}

bool SimulatedRig::Pump(Frame& frame, double timeout_s) {
  const double until_s = Now() + timeout_s;
  do {
    if (!Tick()) continue;
    world_.Capture(frame);
    return true;
  } while (Now() < until_s);
  return false;
}

}  // namespace tiltd
