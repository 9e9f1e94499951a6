// Finding a camera's device files, and waiting on one.
#include "drivers/camera/device_files.hpp"

#include <glob.h>
#include <poll.h>

#include <cmath>

#include "drivers/frame.hpp"

namespace tiltd {

std::vector<std::string> NumberedDevices(const std::string& stem) {
  glob_t found{};
  glob((stem + "[0-9]*").c_str(), 0, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

bool WaitUntilReadable(int descriptor, double deadline_s) {
  const double left_s = deadline_s - WallClockSeconds();
  pollfd watched{.fd = descriptor, .events = POLLIN};
  return left_s > 0 && poll(&watched, 1, static_cast<int>(std::ceil(left_s * 1000))) > 0;
}

}  // namespace tiltd
