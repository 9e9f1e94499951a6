// Finds the Mega among the machine's USB serial ports.
#pragma once

#include <string>

namespace tiltd {

// `configured`, or else the one genuine Mega 2560 that is plugged in. Throws RigFault if nothing
// could be one, and InputError, asking for the port's name, if there are several or only a CH340,
// whose id many devices share.
std::string ResolveMegaPort(const std::string& configured);

}  // namespace tiltd
