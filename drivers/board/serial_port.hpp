// Opens and locks a serial port, and says what to do when that fails.
#pragma once

#include <string>

#include "planner/formats/descriptor.hpp"

namespace tiltd {

// Non-blocking, and locked against every other tiltd until it is closed. Throws RigFault.
Descriptor LockSerialPort(const std::string& path);

// Locked as above and against other programs too; raw, at the protocol's rate, with stale
// input dropped. Opening it resets a real Mega.
Descriptor OpenSerialPort(const std::string& path);

// The cause and the remedy for an errno.
std::string DescribePortError(const std::string& path, int error);

}  // namespace tiltd
