// Turns Ctrl-C into a request, so that a command can zero the coils and close its files.
#pragma once

#include <atomic>

namespace tiltd {

// From now on SIGINT, SIGTERM and SIGHUP set `flag`. A second signal of a kind ends the process.
void StopOnSignals(std::atomic<bool>& flag);

}  // namespace tiltd
