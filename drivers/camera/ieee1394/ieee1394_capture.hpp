// Holds what the card needs to receive a camera's frames, and gives all of it back.
#pragma once

#include <dc1394/dc1394.h>

#include <cstddef>
#include <map>

namespace tiltd {

class Ieee1394Capture {
 public:
  // Throws RigFault. The camera must outlive this.
  Ieee1394Capture(dc1394camera_t& camera, int buffer_count);
  Ieee1394Capture(const Ieee1394Capture&) = delete;
  Ieee1394Capture& operator=(const Ieee1394Capture&) = delete;
  ~Ieee1394Capture();

 private:
  dc1394camera_t& camera_;
  std::map<void*, std::size_t> mappings_;  // The buffers' start, and their length in bytes.
};

}  // namespace tiltd
