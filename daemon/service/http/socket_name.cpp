#include "daemon/service/http/socket_name.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/un.h>

#include "planner/base/errors.hpp"

namespace tiltd {

SocketName::SocketName(const std::filesystem::path& path) : text_(path) {
  if (text_.size() < sizeof(sockaddr_un::sun_path)) return;
  folder_ = Descriptor(open(path.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  text_ = fmt::format("/proc/self/fd/{}/{}", folder_.get(), path.filename().string());
  if (text_.size() >= sizeof(sockaddr_un::sun_path)) {
    throw InputError({path}, "the name is too long for a socket; choose a shorter one");
  }
}

}  // namespace tiltd
