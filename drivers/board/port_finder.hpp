// Finds the Mega among the machine's USB serial ports.
#pragma once

#include <string>
#include <vector>

namespace tiltd {

struct UsbPort {
  std::string path;
  int vendor = 0;
  int product = 0;
};

std::vector<UsbPort> ListUsbPorts();

// The one genuine Mega 2560. Throws RigFault if nothing could be one, and InputError, asking for
// the port's name, if there are several or only a CH340, whose id many devices share.
std::string ChooseBoardPort(const std::vector<UsbPort>& ports);

// `configured`, or else the board that is plugged in.
std::string ResolveBoardPort(const std::string& configured);

}  // namespace tiltd
