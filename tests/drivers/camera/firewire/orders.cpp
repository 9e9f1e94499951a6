// Lets a test steer the stand-in bus inside another program, by files in $STAND_IN_ORDERS:
//   silence       no frames are sent while it is there
//   no-bandwidth  the bus is full while it is there
//   unplugged     the camera is gone while it is there
//   interruption  the camera reboots once, and the file is removed
//   scene         what the sensor sees, a byte to a pixel; written under flock
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "tests/drivers/camera/firewire/firewire_bus.hpp"

namespace tiltd {
namespace {

std::string OrderPath(const char* name) {
  return std::string(std::getenv("STAND_IN_ORDERS")) + "/" + name;
}

bool IsOrdered(const char* name) { return access(OrderPath(name).c_str(), F_OK) == 0; }

void LookAtScene(IidcModel& model) {
  static std::array<std::uint8_t, std::size_t{kIidcSensorWidth_px} * kIidcSensorHeight_px> scene;
  const int file = open(OrderPath("scene").c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return;
  if (flock(file, LOCK_SH | LOCK_NB) == 0 && read(file, scene.data(), scene.size()) > 0) {
    model.level = [](int x, int y, std::int64_t) { return scene[y * kIidcSensorWidth_px + x]; };
  }
  close(file);
}

void FollowOrders() {
  const LockedFirewire bus;
  FirewireNode& node = bus->nodes.front();
  node.frames_to_send = IsOrdered("silence") ? 0 : std::numeric_limits<std::int64_t>::max();
  bus->bandwidth_units = IsOrdered("no-bandwidth") ? 0 : kFirewireBandwidthUnits;
  const bool unplugged = IsOrdered("unplugged");
  if (unplugged && node.plugged_in) UnplugFirewireNode(0);
  node.plugged_in = !unplugged;
  if (unlink(OrderPath("interruption").c_str()) == 0) InterruptFirewireNode(0);
  LookAtScene(node.camera.model);
}

[[gnu::constructor]] void AwaitOrders() {
  if (std::getenv("STAND_IN_ORDERS") != nullptr) OnFirewireActivity(FollowOrders);
}

}  // namespace
}  // namespace tiltd
