// Turns Ctrl-C into a request, so that a command can zero the coils and close its files.
#pragma once

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace tiltd {

// From now on these signals set `flag`. Another, a second or more later, ends the process.
void StopOnSignals(std::atomic<bool>& flag,
                   std::initializer_list<int> signals = {SIGINT, SIGTERM, SIGHUP});

}  // namespace tiltd
