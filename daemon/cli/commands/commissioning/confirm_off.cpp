#include "daemon/cli/commands/commissioning/confirm_off.hpp"

#include <spdlog/spdlog.h>

#include <cstdlib>

#include "daemon/trial/log/fault_file.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// These commands have no run's directory to keep it in.
void SaveFaultAtHome(RigSession& session, std::string_view message) {
  const char* home = std::getenv("HOME");
  if (home == nullptr) return;
  const auto path = SaveFaultFile(std::filesystem::path(home) / ".local/state/tiltd", message,
                                  session.link().Record(session.Now()));
  if (path) spdlog::warn("the last messages to and from the Mega are in {}", path->string());
}

}  // namespace

void DriveAndConfirmOff(RigSession& session, const std::function<void()>& drive) {
  try {
    drive();
    session.Disarm();
  } catch (const std::exception& error) {
    session.DisarmQuietly();
    if (dynamic_cast<const RigFault*>(&error) != nullptr) SaveFaultAtHome(session, error.what());
    if (session.AreCoilsInDoubt()) throw RigFault(error.what() + ("; " + UnconfirmedAdvice()));
    throw;
  }
  if (session.AreCoilsInDoubt()) throw RigFault(UnconfirmedAdvice());
}

}  // namespace tiltd
