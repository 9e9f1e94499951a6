// Opens and locks a serial port, and says what to do when that fails.
#pragma once

#include <future>
#include <string>

#include "planner/base/descriptor.hpp"

namespace tiltd {

// Non-blocking, and locked against every other tiltd until it is closed. Throws RigFault.
Descriptor LockSerialPort(const std::string& path);

// Locked as above and against other programs too; raw, at the protocol's rate, with stale
// input dropped. Opening it resets a real Mega.
Descriptor OpenSerialPort(const std::string& path);

// Whether somebody has changed what OpenSerialPort set. False once the device is gone.
bool WasReconfigured(const Descriptor& port);

bool IsUnplugged(const Descriptor& port);

// Unlocks the port at once, and closes it on another thread. USB serial drivers cannot discard
// unsent bytes, so with a hung bridge close() waits 30 s, and any open() waits for that.
std::future<void> CloseSerialPort(Descriptor port);

// The cause and the remedy for an errno.
std::string DescribePortError(const std::string& path, int error);

}  // namespace tiltd
