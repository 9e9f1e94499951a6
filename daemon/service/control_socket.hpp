// Where the service's Unix socket is, for the service and for its clients.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/cli/command.hpp"
#include "planner/formats/descriptor.hpp"

namespace tiltd {

// For every command that may talk to the service.
Option SocketOption();

// --socket, else $TILTD_SOCKET, else the system's socket under systemd, else the user's own.
std::filesystem::path SocketToServe(const Arguments& arguments);

// --socket, else $TILTD_SOCKET, else the user's own socket and then the system's.
std::vector<std::filesystem::path> SocketsToTry(const Arguments& arguments);

// A name for a socket that fits an address, which holds only 107 bytes of path.
class SocketName {
 public:
  explicit SocketName(const std::filesystem::path& path);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  Descriptor folder_;
  std::string text_;
};

}  // namespace tiltd
