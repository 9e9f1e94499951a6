// An HTTP server on a TCP port or a Unix socket. One thread does all the reading and writing and
// never waits for a client; the handlers run on worker threads.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "daemon/service/http/message.hpp"

namespace tiltd {

struct HttpHandlers {
  // Sees the headers before any of the body is read, and throws HttpError to refuse. It may change
  // the path, and says which threads are to answer. It must not wait for anything.
  std::function<WorkKind(HttpRequest&)> admit;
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
