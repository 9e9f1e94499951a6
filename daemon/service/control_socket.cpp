#include "daemon/service/control_socket.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/un.h>

#include <cstdlib>

#include "planner/model/errors.hpp"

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

SocketName::SocketName(const std::filesystem::path& path) : text_(path) {
  if (text_.size() < sizeof(sockaddr_un::sun_path)) return;
  folder_ = Descriptor(open(path.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  text_ = fmt::format("/proc/self/fd/{}/{}", folder_.get(), path.filename().string());
  if (text_.size() >= sizeof(sockaddr_un::sun_path)) {
    throw InputError({path}, "the name is too long for a socket; choose a shorter one");
  }
}

}  // namespace tiltd
