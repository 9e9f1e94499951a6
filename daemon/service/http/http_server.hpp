// An HTTP server on a TCP port or a Unix socket, bounded in what one client can make it hold.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tiltd {

inline constexpr std::size_t kMaxBodyBytes = std::size_t{4} << 20;
inline constexpr std::size_t kMaxHeaderBytes = std::size_t{32} << 10;

inline constexpr std::string_view kEventStreamType = "text/event-stream";

struct HttpRequest {
  std::string method;
  std::string path;                            // percent-decoded
  std::map<std::string, std::string> query;    // percent-decoded
  std::map<std::string, std::string> headers;  // names in lower case
  std::string body;

  // Empty if absent.
  [[nodiscard]] std::string Header(const std::string& lower_case_name) const;
};

// The open end of a response that is sent piece by piece.
struct HttpStream {
  // False once the client has left, or has taken nothing for some seconds.
  std::function<bool(std::string_view)> write;
  // Sleeps. False, and at once, when the client leaves or the server closes.
  std::function<bool(double seconds)> wait;
};

struct HttpResponse {
  int status = 200;
  std::string type = "application/json";
  std::string body;
  // If set, it writes the body, and the response ends when it returns.
  std::function<void(const HttpStream&)> stream;
};

// Thrown by a handler; the client gets the status and {"error": message}.
struct HttpError : std::runtime_error {
  HttpError(int http_status, const std::string& message)
      : std::runtime_error(message), status(http_status) {}
  int status;
};

struct HttpHandlers {
  // Sees the headers before any of the body is read, and throws HttpError to refuse.
  std::function<void(const HttpRequest&)> admit;
  std::function<HttpResponse(const HttpRequest&)> answer;
};

// Serves from its own threads until it is destroyed. Throws InputError if it cannot listen.
class HttpServer {
 public:
  // Port 0 takes any free one.
  HttpServer(const std::string& host, int port, HttpHandlers handlers);
  HttpServer(const std::filesystem::path& socket, HttpHandlers handlers);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  [[nodiscard]] int Port() const { return port_; }

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
  int port_ = 0;
};

}  // namespace tiltd
