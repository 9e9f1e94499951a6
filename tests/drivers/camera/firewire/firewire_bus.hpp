// A stand-in for the kernel's FireWire character devices, on which the real libdc1394 runs.
#pragma once

#include <limits>
#include <mutex>
#include <string>

#include "tests/drivers/camera/firewire/iidc_camera.hpp"

namespace tiltd {

inline constexpr std::uint32_t kFirewireBandwidthUnits = 4915;

// What the card says of the time.
enum class FirewireStamps { kRunning, kUnreadable, kFrozenInPackets, kFrozenClock, kAlwaysNew };

struct FirewireNode {
  IidcCamera camera;
  bool plugged_in = true;
  bool forbidden = false;
  std::int64_t frames_to_send = std::numeric_limits<std::int64_t>::max();
  std::vector<double> arrivals_s;  // When each frame had been sent, by the monotonic clock.
};

struct FirewireBus {
  bool has_card = true;  // The card is /dev/fw0, and only root's. The nodes follow it.
  std::vector<FirewireNode> nodes = std::vector<FirewireNode>(1);
  std::uint32_t bandwidth_units = kFirewireBandwidthUnits;
  FirewireStamps stamps = FirewireStamps::kRunning;
};

// The cameras send from a thread of their own, which waits for as long as one of these lives.
class LockedFirewire {
 public:
  LockedFirewire();
  FirewireBus& operator*() const;
  FirewireBus* operator->() const { return &**this; }

 private:
  std::unique_lock<std::recursive_mutex> lock_;
};

// For good: the node's device file goes, and every descriptor of it is dead.
void UnplugFirewireNode(int node);
// Too briefly for the kernel to give up on it. Descriptors stay valid, and the camera has rebooted.
void InterruptFirewireNode(int node);
// Those that a descriptor or a mapping still holds.
int OpenFirewireFiles();

// The kernel's side of the system calls. A failure is minus its errno.
std::vector<std::string> ListFirewireFiles();
int OpenFirewireFile(int number);
int FirewireIoctl(int descriptor, unsigned long request, void* argument);
void* MapFirewireFile(int descriptor, std::size_t bytes);
void UnmapFirewireFile(const void* start);
void CloseFirewireFile(int descriptor);

// Called before each listing and each frame.
void OnFirewireActivity(void (*act)());

}  // namespace tiltd
