#include "daemon/cli/commands/commissioning/confirm_off.hpp"

#include "planner/base/errors.hpp"

namespace tiltd {

void DriveAndConfirmOff(RigSession& session, const std::function<void()>& drive) {
  try {
    drive();
    session.Disarm();
  } catch (const std::exception& error) {
    session.DisarmQuietly();
    if (session.AreCoilsInDoubt()) throw RigFault(error.what() + ("; " + UnconfirmedAdvice()));
    throw;
  }
  if (session.AreCoilsInDoubt()) throw RigFault(UnconfirmedAdvice());
}

}  // namespace tiltd
