// The first release's commands refuse a rig key or a kind of attempt that they do not know, so
// they are answered in the words that they do.
#pragma once

#include <string>

#include "daemon/service/api/call.hpp"

namespace tiltd {

// Later ones send a User-Agent.
bool IsFirstClient(const Call& call);

std::string RigTextForFirstClient(RigSettings rig);
HttpStream EventsForFirstClient(HttpStream events);

}  // namespace tiltd
