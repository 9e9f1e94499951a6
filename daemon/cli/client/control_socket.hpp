// Where the service's Unix socket is, for the service and for its clients.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/cli/command.hpp"

namespace tiltd {

// For every command that may talk to the service.
Option SocketOption();

// --socket, else $TILTD_SOCKET, else the system's socket under systemd, else the user's own.
std::filesystem::path SocketToServe(const Arguments& arguments);

// --socket, else $TILTD_SOCKET, else the user's own socket and then the system's.
std::vector<std::filesystem::path> SocketsToTry(const Arguments& arguments);

}  // namespace tiltd
