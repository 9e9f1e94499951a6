#include "daemon/cli/client/control_socket.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kSystemSocket = "/run/tiltd/control.sock";

std::string Variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string ChosenSocket(const Arguments& arguments) {
  return arguments.Text("--socket", Variable("TILTD_SOCKET"));
}

std::filesystem::path UserSocket() {
  std::filesystem::path folder = Variable("XDG_RUNTIME_DIR");
  if (folder.empty() || access(folder.c_str(), W_OK) != 0) {
    folder = std::filesystem::path(Variable("HOME")) / ".local/state";
  }
  return folder / "tiltd/control.sock";
}

}  // namespace

Option SocketOption() {
  return {"--socket", "PATH", "The service's control socket; also $TILTD_SOCKET."};
}

std::filesystem::path SocketToServe(const Arguments& arguments) {
  if (std::string chosen = ChosenSocket(arguments); !chosen.empty()) return chosen;
  const std::filesystem::path system = kSystemSocket;
  return Variable("RUNTIME_DIRECTORY") == system.parent_path() ? system : UserSocket();
}

std::vector<std::filesystem::path> SocketsToTry(const Arguments& arguments) {
  if (const std::string chosen = ChosenSocket(arguments); !chosen.empty()) return {chosen};
  return {UserSocket(), kSystemSocket};
}

}  // namespace tiltd
