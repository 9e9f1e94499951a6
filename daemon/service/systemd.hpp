// What the service tells systemd. Without systemd, all of it is harmless.
#pragma once

#include <string>

namespace tiltd {

// From level info, and to the journal if standard error is connected to it.
void StartServiceLog();

// A state such as "READY=1", as sd_notify(3) defines them.
void NotifySystemd(const std::string& state);

}  // namespace tiltd
