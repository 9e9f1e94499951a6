#include "drivers/mega/port_finder.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <libserialport.h>

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

struct UsbPort {
  std::string path;
  int vendor = 0;
  int product = 0;
};

bool IsGenuineMega(const UsbPort& port) {
  constexpr std::array<std::pair<int, int>, 6> kIds = {{{0x2341, 0x0010},
                                                        {0x2341, 0x0042},
                                                        {0x2341, 0x0210},
                                                        {0x2341, 0x0242},
                                                        {0x2a03, 0x0010},
                                                        {0x2a03, 0x0042}}};
  return std::ranges::count(kIds, std::pair(port.vendor, port.product)) > 0;
}

bool IsCh340(const UsbPort& port) { return port.vendor == 0x1a86 && port.product == 0x7523; }

// libserialport 0.1.1 only identifies ports here, one at a time. It opens neither symlinks nor
// pseudo-terminals, and its own listing crashes if a port vanishes meanwhile.
std::vector<UsbPort> ListUsbPorts() {
  std::vector<UsbPort> ports;
  const std::unique_ptr<DIR, int (*)(DIR*)> terminals(opendir("/sys/class/tty"), closedir);
  if (!terminals) return ports;
  while (const dirent* terminal = readdir(terminals.get())) {
    UsbPort port{std::string("/dev/") + terminal->d_name};
    sp_port* details = nullptr;
    if (sp_get_port_by_name(port.path.c_str(), &details) != SP_OK) continue;
    if (sp_get_port_usb_vid_pid(details, &port.vendor, &port.product) == SP_OK)
      ports.push_back(port);
    sp_free_port(details);
  }
  std::ranges::sort(ports, {}, &UsbPort::path);
  return ports;
}

std::string ChooseMegaPort(const std::vector<UsbPort>& ports) {
  constexpr std::string_view kRemedy = "with --port, or as board.port in the rig file";
  std::vector<std::string> candidates;
  for (const UsbPort& port : ports) {
    if (IsGenuineMega(port) || IsCh340(port)) candidates.push_back(port.path);
  }
  if (candidates.empty()) {
    throw RigFault(fmt::format(
        "no Arduino Mega 2560 is plugged in. Check its USB cable, or name its port {}", kRemedy));
  }
  if (candidates.size() > 1) {
    throw InputError(fmt::format("several Megas are plugged in ({}); name the rig's {}",
                                 fmt::join(candidates, ", "), kRemedy));
  }
  if (std::ranges::any_of(ports, IsCh340)) {
    throw InputError(fmt::format(
        "{} is a CH340 adapter, as on Mega clones but also on other devices; if it is the rig's "
        "Mega, name it {}",
        candidates.front(), kRemedy));
  }
  return candidates.front();
}

}  // namespace

std::string ResolveMegaPort(const std::string& configured) {
  return configured.empty() ? ChooseMegaPort(ListUsbPorts()) : configured;
}

}  // namespace tiltd
