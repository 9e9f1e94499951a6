// Finding a camera's device files, and waiting on one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/basics/wall_clock.hpp"

namespace tiltd {

inline constexpr std::string_view kJoinVideoGroup =
    "Join the group `video` (sudo adduser $USER video) and log in again";

// The paths of those in /dev named `stem` and a number, such as /dev/fw0 and /dev/fw1, in order.
std::vector<std::string> NumberedDevices(const std::string& stem);

// False at the deadline, by WallClockSeconds(), and when a signal arrives.
bool WaitUntilReadable(int descriptor, double deadline_s);

}  // namespace tiltd
