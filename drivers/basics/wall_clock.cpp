#include "drivers/basics/wall_clock.hpp"

#include <chrono>

namespace tiltd {

double WallClockSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace tiltd
