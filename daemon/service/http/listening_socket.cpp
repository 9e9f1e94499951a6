#include "daemon/service/http/listening_socket.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <cstring>
#include <memory>

#include "daemon/service/http/socket_name.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr int kListeningType = SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr mode_t kOwnerAndGroup = 0660;
// Without a limit, the kernel keeps megabytes for each client that does not read.
constexpr int kMaxUnsentBytes = 64 << 10;

void SetSocketOption(const Descriptor& socket, int level, int name, int value) {
  setsockopt(socket.get(), level, name, &value, sizeof value);
}

int BoundPort(const Descriptor& socket) {
  sockaddr_in6 address{};  // An IPv4 address is shorter, and has its port in the same place.
  socklen_t size = sizeof address;
  getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin6_port);
}

}  // namespace

Descriptor ListenOnPort(const std::string& host, int& port) {
  const addrinfo wanted{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0)
    found = nullptr;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  std::string cause = "unknown host";
  for (const addrinfo* address = found; address != nullptr; address = address->ai_next) {
    Descriptor listening(socket(address->ai_family, kListeningType, 0));
    if (listening) {
      SetSocketOption(listening, SOL_SOCKET, SO_REUSEADDR, 1);
      SetSocketOption(listening, IPPROTO_TCP, TCP_NODELAY, 1);
      SetSocketOption(listening, IPPROTO_TCP, TCP_NOTSENT_LOWAT, kMaxUnsentBytes);
      if (address->ai_family == AF_INET6) SetSocketOption(listening, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    }
    if (listening && bind(listening.get(), address->ai_addr, address->ai_addrlen) == 0 &&
        listen(listening.get(), SOMAXCONN) == 0) {
      port = BoundPort(listening);
      return listening;
    }
    cause = std::strerror(errno);
  }
  throw InputError(fmt::format("cannot listen on {}:{}: {}; choose another address with --listen",
                               host, port, cause));
}

Descriptor ListenOnPath(const std::filesystem::path& path) {
  const SocketName name(path);
  sockaddr_un address{.sun_family = AF_UNIX};
  name.text().copy(address.sun_path, sizeof address.sun_path - 1);
  Descriptor listening(socket(AF_UNIX, kListeningType, 0));
  // Nobody can connect before listen(), so the file is at no moment open to others.
  if (!listening ||
      bind(listening.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      chmod(path.c_str(), kOwnerAndGroup) != 0 || listen(listening.get(), SOMAXCONN) != 0) {
    throw InputError(fmt::format("cannot listen on {}: {}; choose another path with --socket",
                                 path.string(), std::strerror(errno)));
  }
  return listening;
}

}  // namespace tiltd
