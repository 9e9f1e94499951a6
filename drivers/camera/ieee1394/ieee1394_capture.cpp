#include "drivers/camera/ieee1394/ieee1394_capture.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>

#include "drivers/camera/ieee1394/ieee1394_setup.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// The library tells where its buffers lie only with a frame, and there may never be one.
std::map<void*, std::size_t> FirewireMappings() {
  std::map<void*, std::size_t> mappings;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    void* start = nullptr;
    void* end = nullptr;
    if (line.find("/dev/fw") != std::string::npos &&
        std::sscanf(line.c_str(), "%p-%p", &start, &end) == 2) {
      mappings[start] = static_cast<char*>(end) - static_cast<char*>(start);
    }
  }
  return mappings;
}

}  // namespace

Ieee1394Capture::Ieee1394Capture(dc1394camera_t& camera, int buffer_count) : camera_(camera) {
  const std::map<void*, std::size_t> others = FirewireMappings();
  const dc1394error_t result =
      dc1394_capture_setup(&camera, buffer_count, DC1394_CAPTURE_FLAGS_DEFAULT);
  if (result == DC1394_NO_BANDWIDTH || result == DC1394_NO_ISO_CHANNEL) {
    throw RigFault(
        "the IEEE 1394 bus has no bandwidth or channel left for the camera. Close other camera "
        "programs, give each camera a card of its own, or lower camera.fps or the picture's size");
  }
  if (result == DC1394_IOCTL_FAILURE) {
    throw RigFault(
        "the IEEE 1394 card would not receive from the camera. Close other camera programs");
  }
  CheckDc1394(result, "set up its capture");
  mappings_ = FirewireMappings();
  std::erase_if(mappings_, [&](const auto& mapping) { return others.contains(mapping.first); });
}

Ieee1394Capture::~Ieee1394Capture() {
  dc1394_video_set_transmission(&camera_, DC1394_OFF);
  if (dc1394_capture_stop(&camera_) != DC1394_IOCTL_FAILURE) return;
  // Once the camera is gone, libdc1394 2.2.6 gives up before it has released anything. Its file
  // would keep the card's receiver on that channel, and the camera could never be opened again.
  for (const auto& [start, bytes] : mappings_) munmap(start, bytes);
  close(dc1394_capture_get_fileno(&camera_));
}

}  // namespace tiltd
