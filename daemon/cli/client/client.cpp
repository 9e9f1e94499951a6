// Not httplib's client, which can neither tell denied from missing nor hold a reply open.
#include "daemon/cli/client/client.hpp"

#include <fmt/core.h>
#include <grp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <array>
#include <cstring>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/control_socket.hpp"
#include "daemon/service/http/socket_name.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// Longer than the service waits for the rig.
constexpr double kAnswerPatience_s = 60;

RigFault Silence() {
  return RigFault("the service did not answer; see its log with 'journalctl -u tiltd'");
}

std::string GroupOf(const std::filesystem::path& path) {
  struct stat status {};
  const group* owner = stat(path.c_str(), &status) == 0 ? getgrgid(status.st_gid) : nullptr;
  return owner != nullptr ? owner->gr_name : "tiltd";
}

// Closed if nothing listens there.
Descriptor ConnectToService(const std::filesystem::path& path) {
  const SocketName name(path);
  sockaddr_un address{.sun_family = AF_UNIX};
  name.text().copy(address.sun_path, sizeof address.sun_path - 1);
  Descriptor connection(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (connect(connection.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
    return connection;
  }
  if (errno == EACCES && access(path.c_str(), F_OK) == 0) {
    throw RigFault(
        fmt::format("{}: permission denied. The service is for members of its group; "
                    "join with 'sudo adduser $USER {}' and log in again",
                    path.string(), GroupOf(path)));
  }
  return Descriptor();
}

// Returns the status, and leaves the reply at its body.
int ReadHead(ServiceReply& reply) {
  const double deadline_s = WallClockSeconds() + kAnswerPatience_s;
  int status = 0;
  while (!reply.ended() && WallClockSeconds() < deadline_s) {
    while (const std::optional<std::string> line = reply.NextLine(1)) {
      const std::vector<std::string_view> words = SplitAt(*line, " \r");
      if (words.empty()) return status;
      if (status == 0 && words.size() > 1) status = ParseNumber(words[1]).value_or(0);
    }
  }
  throw Silence();
}

Json ParseAnswer(const std::string& body) {
  Json answer = Json::parse(body, nullptr, false);
  if (!answer.is_object()) throw Silence();
  return answer;
}

}  // namespace

bool ServiceReply::Receive(double patience_s) {
  pollfd watched{connection_.get(), POLLIN, 0};
  if (ended_ || poll(&watched, 1, static_cast<int>(patience_s * 1000)) <= 0) return false;
  std::array<char, 1 << 16> bytes;
  const ssize_t count = read(connection_.get(), bytes.data(), bytes.size());
  ended_ = count <= 0;
  if (!ended_) unread_.append(bytes.data(), count);
  return !ended_;
}

std::optional<std::string> ServiceReply::NextLine(double patience_s) {
  std::size_t end = 0;
  while ((end = unread_.find('\n')) == std::string::npos) {
    if (!Receive(patience_s)) return std::nullopt;
  }
  std::string line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return line;
}

std::string ServiceReply::NextPiece() {
  const double deadline_s = WallClockSeconds() + kAnswerPatience_s;
  while (unread_.empty() && !Receive(1) && !ended_) {
    if (WallClockSeconds() > deadline_s) throw Silence();
  }
  return std::exchange(unread_, {});
}

std::string ServiceReply::Rest() {
  std::string rest;
  for (std::string piece; !(piece = NextPiece()).empty();) rest += piece;
  return rest;
}

std::string RouteWord(std::string_view text) {
  std::string word;
  for (const unsigned char byte : text) {
    word += std::isalnum(byte) != 0 ? std::string(1, byte) : fmt::format("%{:02X}", byte);
  }
  return word;
}

std::optional<ServiceClient> ServiceClient::Find(const Arguments& arguments) {
  for (const std::filesystem::path& path : SocketsToTry(arguments)) {
    if (ConnectToService(path)) return ServiceClient(path);
  }
  return std::nullopt;
}

ServiceClient ServiceClient::Require(const Arguments& arguments) {
  if (std::optional<ServiceClient> found = Find(arguments)) return *found;
  std::string places;
  for (const std::filesystem::path& path : SocketsToTry(arguments)) {
    places += (places.empty() ? "" : " or ") + path.string();
  }
  throw RigFault("no service is running at " + places +
                 "; start one with 'tiltd serve' or 'systemctl start tiltd'");
}

ServiceReply ServiceClient::Open(std::string_view method, std::string_view route,
                                 std::string_view body) const {
  Descriptor connection = ConnectToService(socket_);
  if (!connection) throw RigFault("the service has ended; see 'journalctl -u tiltd'");
  // A write fails if the request is refused early, and the reply then says why.
  std::ignore = connection.WriteAll(
      fmt::format("{} /api/v1{} HTTP/1.0\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{}",
                  method, route, body.size(), body));
  ServiceReply reply(std::move(connection));
  const int status = ReadHead(reply);
  if (status / 100 == 2) return reply;
  const std::string message = ParseAnswer(reply.Rest()).value("error", "the service refused");
  if (status >= 500) throw RigFault(message);
  throw InputError(message);
}

Json ServiceClient::Get(std::string_view route) const {
  return ParseAnswer(Open("GET", route).Rest());
}

Json ServiceClient::Post(std::string_view route, std::string_view body) const {
  return ParseAnswer(Open("POST", route, body).Rest());
}

}  // namespace tiltd
