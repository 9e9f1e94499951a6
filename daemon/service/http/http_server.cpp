#pragma GCC diagnostic ignored "-Wsubobject-linkage"
// cpp-httplib parses and formats; the limits on size, time and threads are ours.
#include "daemon/service/http/http_server.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "daemon/service/http/socket_name.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/descriptor.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kRequestDeadline_s = 10;
constexpr double kWritePatience_s = 10;
constexpr double kLinger_s = 0.5;
constexpr std::size_t kMaxConnections = 256;
constexpr long kMaxEventStreams = 128;  // So that they never take every connection.

int Milliseconds(double seconds) { return static_cast<int>(seconds * 1000); }

// The library's own stream reads a line or a chunked body of any length, for any time.
class BoundedStream : public httplib::Stream {
 public:
  BoundedStream(int socket, int closing) : socket_(socket), closing_(closing) {}

  void AllowBody() { allowance_ = kMaxBodyBytes; }

  // False as soon as the client hangs up or the server closes.
  [[nodiscard]] bool Wait(double seconds) const {
    std::array<pollfd, 2> watched{{{socket_, POLLRDHUP, 0}, {closing_, POLLIN, 0}}};
    return poll(watched.data(), watched.size(), Milliseconds(seconds)) <= 0;
  }

  // Closing with input unread resets the connection, and the client would lose its answer.
  void Linger() {
    shutdown(socket_, SHUT_WR);
    deadline_s_ = WallClockSeconds() + kLinger_s;
    while (Fill()) {
    }
  }

  ssize_t read(char* bytes, size_t size) override {
    if (allowance_ == 0 || (unread_.empty() && !Fill())) return -1;
    const size_t count = unread_.copy(bytes, std::min(size, allowance_));
    unread_.remove_prefix(count);
    allowance_ -= count;
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* bytes, size_t size) override {
    for (size_t done = 0; done < size;) {
      if (!Ready(POLLOUT, kWritePatience_s)) return -1;
      const ssize_t sent = send(socket_, bytes + done, size - done, MSG_NOSIGNAL | MSG_DONTWAIT);
      if (sent < 0 && errno != EAGAIN && errno != EINTR) return -1;
      done += static_cast<size_t>(std::max<ssize_t>(sent, 0));
    }
    return static_cast<ssize_t>(size);
  }

  [[nodiscard]] bool is_readable() const override { return true; }
  [[nodiscard]] bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  [[nodiscard]] socket_t socket() const override { return socket_; }

 private:
  [[nodiscard]] bool Ready(short event, double seconds) const {
    std::array<pollfd, 2> watched{{{socket_, event, 0}, {closing_, POLLIN, 0}}};
    while (poll(watched.data(), watched.size(), Milliseconds(seconds)) < 0 && errno == EINTR) {
    }
    return watched[0].revents != 0;
  }

  bool Fill() {
    const double left_s = deadline_s_ - WallClockSeconds();
    if (left_s <= 0 || !Ready(POLLIN, left_s)) return false;
    const ssize_t count = recv(socket_, buffer_.data(), buffer_.size(), MSG_DONTWAIT);
    if (count <= 0) return false;
    unread_ = {buffer_.data(), static_cast<size_t>(count)};
    return true;
  }

  int socket_;
  int closing_;
  double deadline_s_ = WallClockSeconds() + kRequestDeadline_s;
  size_t allowance_ = kMaxHeaderBytes;
  std::array<char, 8192> buffer_{};
  std::string_view unread_;
};

// With a fixed pool, a few open event streams would leave no thread to answer a stop.
class ThreadPerConnection : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> serve) override {
    std::unique_lock lock(mutex_);
    ended_.wait(lock, [this] { return active_ < kMaxConnections; });
    ++active_;
    std::thread([this, serve = std::move(serve)] {
      serve();
      const std::lock_guard ending(mutex_);
      --active_;
      ended_.notify_all();
    }).detach();
  }

  void shutdown() override {
    std::unique_lock lock(mutex_);
    ended_.wait(lock, [this] { return active_ == 0; });
  }

 private:
  std::mutex mutex_;
  std::condition_variable ended_;
  size_t active_ = 0;
};

// The library hands its handlers no stream; a connection has its thread to itself.
thread_local const BoundedStream* connection_of_thread = nullptr;

// Turns off what we do not offer: ranges, forms, and compression in either direction.
void SimplifyRequest(httplib::Request& request) {
  request.ranges.clear();
  for (const char* name : {"Range", "Accept-Encoding", "Content-Encoding", "Content-Type"}) {
    request.headers.erase(name);
  }
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) {
    request.set_header("Content-Length", "0");
  }
}

HttpRequest ToHttpRequest(const httplib::Request& from) {
  HttpRequest request{.method = from.method == "HEAD" ? "GET" : from.method,
                      .path = from.path,
                      .query = {from.params.begin(), from.params.end()},
                      .headers = {},
                      .body = from.body};
  for (const auto& [name, value] : from.headers) {
    std::string& joined = request.headers[Lowercase(name)];
    joined += (joined.empty() ? "" : ", ") + value;
  }
  return request;
}

void SendResponse(HttpResponse from, httplib::Response& response) {
  response.status = from.status;
  if (!from.stream) return response.set_content(from.body, from.type);
  response.set_content_provider(
      from.type, [stream = std::move(from.stream)](size_t /*offset*/, httplib::DataSink& sink) {
        try {
          stream({[&](std::string_view text) { return sink.write(text.data(), text.size()); },
                  [](double seconds) { return connection_of_thread->Wait(seconds); }});
        } catch (const std::exception&) {
          return false;  // The status has been sent, so all that is left is to hang up.
        }
        sink.done();
        return true;
      });
}

void SendError(int status, const std::string& message, httplib::Response& response) {
  response.status = status;
  response.set_content(JsonLine({{"error", message}}) + '\n', "application/json");
}

void SendException(const httplib::Request& /*request*/, httplib::Response& response,
                   const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const HttpError& error) {
    SendError(error.status, error.what(), response);
  } catch (const InputError& error) {
    SendError(400, error.what(), response);
  } catch (const RigFault& error) {
    SendError(503, error.what(), response);
  } catch (const std::exception& error) {
    SendError(500, error.what(), response);
  }
}

}  // namespace

std::string HttpRequest::Header(const std::string& lower_case_name) const {
  const auto found = headers.find(lower_case_name);
  return found == headers.end() ? "" : found->second;
}

class HttpServer::Listener : public httplib::Server {
 public:
  explicit Listener(HttpHandlers handlers) : handlers_(std::move(handlers)) {
    new_task_queue = [] { return new ThreadPerConnection; };
    // The default, SO_REUSEPORT, would let a second service share the port unnoticed.
    set_socket_options([](socket_t socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    set_default_headers({{"Cache-Control", "no-store"},
                         {"X-Content-Type-Options", "nosniff"},
                         {"Referrer-Policy", "same-origin"},
                         {"Cross-Origin-Resource-Policy", "same-origin"},
                         {"Content-Security-Policy",
                          "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; "
                          "form-action 'none'; frame-ancestors 'none'"}});
    set_exception_handler(SendException);
    set_error_handler([](const httplib::Request&, httplib::Response& response) {
      if (!response.body.empty()) return;
      SendError(response.status, "the request is malformed, too large or too slow", response);
    });
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response&) {
      Admit(request);
      return HandlerResponse::Unhandled;
    });
    const Handler answer = [this](const httplib::Request& request, httplib::Response& response) {
      SendResponse(Counted(handlers_.answer(ToHttpRequest(request))), response);
    };
    Get(".*", answer).Post(".*", answer).Delete(".*", answer);
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  ~Listener() override {
    eventfd_write(closing_.get(), 1);
    stop();
    if (thread_.joinable()) thread_.join();
  }

  void Start() {
    ::listen(svr_sock_, SOMAXCONN);  // The library's backlog of 5 is less than one page load.
    thread_ = std::thread([this] { listen_after_bind(); });
    while (!is_running()) std::this_thread::yield();  // Until then, stop() would do nothing.
  }

 private:
  void Admit(const httplib::Request& from) const {
    const HttpRequest request = ToHttpRequest(from);
    handlers_.admit(request);
    if (request.method != "GET" && request.method != "POST" && request.method != "DELETE") {
      throw HttpError(405, "the methods are GET, POST and DELETE");
    }
    if (std::strtoull(request.Header("content-length").c_str(), nullptr, 10) > kMaxBodyBytes) {
      throw HttpError(413, fmt::format("a request may hold {} MiB at most", kMaxBodyBytes >> 20));
    }
  }

  [[nodiscard]] HttpResponse Counted(HttpResponse response) const {
    if (response.type != kEventStreamType) return response;
    if (stream_tickets_.use_count() > kMaxEventStreams) {
      throw HttpError(503, "too many event streams are open; close some");
    }
    response.stream = [ticket = stream_tickets_, stream = std::move(response.stream)](
                          const HttpStream& client) { stream(client); };
    return response;
  }

  // One request to a connection, so the unread body of a refused one is never taken for the next.
  bool process_and_close_socket(socket_t socket) override {
    const Descriptor owner(socket);
    BoundedStream stream(socket, closing_.get());
    connection_of_thread = &stream;
    bool closed = false;
    const bool answered = process_request(stream, true, closed, [&](httplib::Request& request) {
      SimplifyRequest(request);
      stream.AllowBody();
    });
    connection_of_thread = nullptr;
    stream.Linger();
    return answered;
  }

  HttpHandlers handlers_;
  std::shared_ptr<int> stream_tickets_ = std::make_shared<int>();  // Each stream holds a copy.
  Descriptor closing_{eventfd(0, EFD_CLOEXEC)};
  std::thread thread_;
};

HttpServer::HttpServer(const std::string& host, int port, HttpHandlers handlers)
    : listener_(std::make_unique<Listener>(std::move(handlers))), port_(port) {
  errno = 0;
  if (port == 0) port_ = listener_->bind_to_any_port(host);
  if (port_ < 0 || (port != 0 && !listener_->bind_to_port(host, port))) {
    throw InputError(fmt::format("cannot listen on {}:{}: {}; choose another address with --listen",
                                 host, port, errno == 0 ? "unknown host" : std::strerror(errno)));
  }
  listener_->Start();
}

HttpServer::HttpServer(const std::filesystem::path& socket, HttpHandlers handlers)
    : listener_(std::make_unique<Listener>(std::move(handlers))) {
  listener_->set_address_family(AF_UNIX);
  // The new file takes the socket's mode, so it is at no moment open to others.
  listener_->set_socket_options([](socket_t unbound) { fchmod(unbound, 0660); });
  // The port means nothing here, but 0 would make the library ask which one it was given.
  if (!listener_->bind_to_port(SocketName(socket).text(), 1) || chmod(socket.c_str(), 0660) != 0) {
    throw InputError(fmt::format("cannot listen on {}: {}; choose another path with --socket",
                                 socket.string(), std::strerror(errno)));
  }
  listener_->Start();
}

HttpServer::~HttpServer() = default;

}  // namespace tiltd
