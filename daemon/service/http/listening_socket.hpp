// Opens the sockets that the service listens on. They do not block. Failures throw InputError.
#pragma once

#include <filesystem>
#include <string>

#include "planner/base/descriptor.hpp"

namespace tiltd {

// Port 0 takes any free one, and is replaced by it.
Descriptor ListenOnPort(const std::string& host, int& port);

// Only the owner and the group may connect.
Descriptor ListenOnPath(const std::filesystem::path& path);

}  // namespace tiltd
