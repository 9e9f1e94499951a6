// Finding a camera's device files, and waiting on one.
#include "drivers/camera/device_files.hpp"

#include <dirent.h>
#include <poll.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "drivers/basics/wall_clock.hpp"

namespace tiltd {

std::vector<std::string> NumberedDevices(const std::string& stem) {
  std::vector<std::string> paths;
  DIR* listing = opendir("/dev");
  if (listing == nullptr) return paths;
  while (const dirent* entry = readdir(listing)) {
    const std::string name = entry->d_name;
    if (name.starts_with(stem) &&
        std::isdigit(static_cast<unsigned char>(name[stem.size()])) != 0) {
      paths.push_back("/dev/" + name);
    }
  }
  closedir(listing);
  std::sort(paths.begin(), paths.end());
  return paths;
}

bool WaitUntilReadable(int descriptor, double deadline_s) {
  const double left_s = deadline_s - WallClockSeconds();
  pollfd watched{.fd = descriptor, .events = POLLIN};
  return left_s > 0 && poll(&watched, 1, static_cast<int>(std::ceil(left_s * 1000))) > 0;
}

}  // namespace tiltd
