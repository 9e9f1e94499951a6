#include "daemon/service/rig_loan.hpp"

#include <fmt/core.h>

#include "planner/formats/text.hpp"

namespace tiltd {

RigLoan::RigLoan(const Arguments& arguments, std::string_view command) {
  if (Lowercase(arguments.Text("--rig")) == "virtual") return;
  if (const std::optional<ServiceClient> service = ServiceClient::Find(arguments)) {
    held_ = service->Open("POST", fmt::format("/loan?to={}", command));
  }
}

}  // namespace tiltd
