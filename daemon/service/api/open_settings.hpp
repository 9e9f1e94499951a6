// The rig settings that anyone who reaches the page may vary. None is a limit, a guard or a
// command.
#pragma once

#include <string>
#include <vector>

#include "daemon/service/api/call.hpp"

namespace tiltd {

// With the timing, and without the virtual rig's own.
std::vector<std::string> OpenSettings();

// Throws HttpError for any other key, unless the call came by the control socket.
void RequireOpenSetting(const Call& call, const std::string& key);

}  // namespace tiltd
