// The only file of the commands that includes Beast, which is slow to compile.
#include "daemon/cli/client/client.hpp"

#include <fmt/core.h>
#include <grp.h>
#include <poll.h>
#include <sys/stat.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <nlohmann/json.hpp>

#include "daemon/cli/client/control_socket.hpp"
#include "daemon/service/http/socket_name.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using UnixSocket = asio::local::stream_protocol::socket;

constexpr unsigned kHttp11 = 11;
constexpr std::size_t kReceiveBytes = 64 << 10;
// Longer than the service waits for the rig.
constexpr double kAnswerPatience_s = 60;
constexpr double kDeadlineCheckPeriod_s = 1;

RigFault Silence() {
  return RigFault("the service did not answer; see its log with 'journalctl -u tiltd'");
}

std::string GroupOf(const std::filesystem::path& path) {
  struct stat status {};
  const group* owner = stat(path.c_str(), &status) == 0 ? getgrgid(status.st_gid) : nullptr;
  return owner != nullptr ? owner->gr_name : "tiltd";
}

// False if nothing listens there.
bool ConnectToService(UnixSocket& socket, const std::filesystem::path& path) {
  const SocketName name(path);
  boost::system::error_code error;
  socket.connect(asio::local::stream_protocol::endpoint(name.text()), error);
  if (error == asio::error::access_denied && access(path.c_str(), F_OK) == 0) {
    throw RigFault(
        fmt::format("{}: permission denied. The service is for members of its group; "
                    "join with 'sudo adduser $USER {}' and log in again",
                    path.string(), GroupOf(path)));
  }
  return !error;
}

Json ParseAnswer(const std::string& body) {
  Json answer = Json::parse(body, nullptr, false);
  if (!answer.is_object()) throw Silence();
  return answer;
}

}  // namespace

// Each has an io_context of its own, so that a forked child shares none with its parent.
struct ServiceReply::Connection {
  asio::io_context io;
  UnixSocket socket{io};
  boost::beast::flat_buffer input;
  http::response_parser<http::string_body> parser;
};

ServiceReply::ServiceReply(std::unique_ptr<Connection> connection)
    : connection_(std::move(connection)) {
  connection_->socket.non_blocking(true);
  connection_->input.reserve(kReceiveBytes);
  connection_->parser.body_limit(std::numeric_limits<std::uint64_t>::max());
}
ServiceReply::ServiceReply(ServiceReply&&) noexcept = default;
ServiceReply& ServiceReply::operator=(ServiceReply&&) noexcept = default;
ServiceReply::~ServiceReply() = default;

bool ServiceReply::Receive(double patience_s) {
  auto& [io, socket, input, parser] = *connection_;
  while (!ended_) {
    boost::system::error_code error;
    http::read_some(socket, input, parser, error);
    if (error != asio::error::would_block) {
      unread_ += std::exchange(parser.get().body(), {});
      ended_ = error || parser.is_done();
      return !error;
    }
    // Asio's own waits go on through a signal, and Ctrl-C must stop a run at once.
    pollfd watched{socket.native_handle(), POLLIN, 0};
    if (poll(&watched, 1, static_cast<int>(patience_s * std::milli::den)) <= 0) break;
  }
  return false;
}

int ServiceReply::AwaitStatus() {
  const double deadline_s = WallClockSeconds() + kAnswerPatience_s;
  while (!connection_->parser.is_header_done()) {
    if (ended_ || WallClockSeconds() > deadline_s) throw Silence();
    Receive(kDeadlineCheckPeriod_s);
  }
  return connection_->parser.get().result_int();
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
  while (unread_.empty() && !ended_) {
    if (!Receive(kDeadlineCheckPeriod_s) && WallClockSeconds() > deadline_s) throw Silence();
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
    if (ServiceReply::Connection probe; ConnectToService(probe.socket, path))
      return ServiceClient(path);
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
  auto connection = std::make_unique<ServiceReply::Connection>();
  if (!ConnectToService(connection->socket, socket_)) {
    throw RigFault("the service has ended; see 'journalctl -u tiltd'");
  }
  http::request<http::string_body> request(http::string_to_verb(std::string(method)),
                                           fmt::format("/api/v1{}", route), kHttp11, body);
  request.set(http::field::host, "localhost");
  request.set(http::field::user_agent, fmt::format("tiltd/{}", Version()));
  request.keep_alive(false);
  request.content_length(body.size());
  // A write fails if the request is refused early, and the reply then says why.
  boost::system::error_code ignored;
  http::write(connection->socket, request, ignored);
  ServiceReply reply(std::move(connection));
  const http::status_class status = http::to_status_class(reply.AwaitStatus());
  if (status == http::status_class::successful) return reply;
  const std::string message = ParseAnswer(reply.Rest()).value("error", "the service refused");
  if (status == http::status_class::server_error) throw RigFault(message);
  throw InputError(message);
}

Json ServiceClient::Get(std::string_view route) const {
  return ParseAnswer(Open("GET", route).Rest());
}

Json ServiceClient::Post(std::string_view route, std::string_view body) const {
  return ParseAnswer(Open("POST", route, body).Rest());
}

}  // namespace tiltd
