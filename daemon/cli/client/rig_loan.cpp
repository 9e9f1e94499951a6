#include "daemon/cli/client/rig_loan.hpp"

#include <fmt/core.h>

#include <csignal>

#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kEndCheckPeriod_s = 0.1;

}  // namespace

RigLoan::RigLoan(const Arguments& arguments, std::string_view command,
                 std::optional<RigKind> drives) {
  if (Lowercase(arguments.Text("--rig")) == "virtual") return;
  const std::optional<ServiceClient> service = ServiceClient::Find(arguments);
  if (!service) return;
  held_ = service->Open("POST", fmt::format("/loan?to={}{}", command,
                                            drives == RigKind::kReal ? "&drives=real" : ""));
  // Flashing drives no coil, and breaking it off would leave half a firmware.
  if (command == "flash") return;
  listener_ = std::jthread([this](const std::stop_token& ending) {
    while (!ending.stop_requested() && !held_->ended()) {
      if (held_->NextLine(kEndCheckPeriod_s) == "stop") kill(getpid(), SIGINT);
    }
  });
}

}  // namespace tiltd
