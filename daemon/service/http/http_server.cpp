// The only file of the service that includes Beast, which is slow to compile.
#include "daemon/service/http/http_server.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <sys/socket.h>

#include <atomic>
#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <deque>
#include <thread>

#include "daemon/service/http/capacity.hpp"
#include "daemon/service/http/listening_socket.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using ErrorCode = boost::system::error_code;
using Seconds = std::chrono::duration<double>;
// Carries TCP as well: the protocol matters only to calls that deal in addresses.
using StreamSocket = asio::local::stream_protocol::socket;

constexpr std::size_t kMaxHeaderBytes = 32 << 10;
constexpr std::size_t kMaxTargetBytes = 8 << 10;
constexpr std::size_t kWorkKinds = static_cast<std::size_t>(WorkKind::kReport) + 1;
constexpr std::size_t kReadBytes = 16 << 10;

constexpr Seconds kRequestDeadline(10);
constexpr Seconds kWorkerPatience(30);
constexpr Seconds kWritePatience(10);
constexpr Seconds kLinger(0.5);
constexpr Seconds kPollPeriod(0.005);
constexpr Seconds kShutdownGrace(0.5);
constexpr std::chrono::milliseconds kAcceptRetryPeriod(1);

constexpr std::string_view kCommonHeaders =
    "Connection: close\r\n"
    "Cache-Control: no-store\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Referrer-Policy: same-origin\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "Content-Security-Policy: default-src 'self'; img-src 'self' data: blob:; "
    "media-src blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'\r\n";

// A stream has no length, and ends with its connection.
std::string ResponseHead(const HttpResponse& response) {
  const std::string reason(http::obsolete_reason(http::int_to_status(response.status)));
  std::string head = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\n{}", response.status,
                                 reason, response.type, kCommonHeaders);
  if (!response.stream) head += fmt::format("Content-Length: {}\r\n", response.body.size());
  if (!response.location.empty()) head += fmt::format("Location: {}\r\n", response.location);
  // Otherwise nginx holds events back until it has a buffer full.
  if (response.type == kEventStreamType) head += "X-Accel-Buffering: no\r\n";
  return head + "\r\n";
}

HttpError MalformedRequest(int status = 400) {
  return {status, "the request is malformed, too large or too slow"};
}

// What a server's connections share. Workers use only `io`, `workers` and `handlers`.
struct ServerState {
  explicit ServerState(HttpHandlers given) : handlers(std::move(given)) {}

  void RunOnWorker(WorkKind kind, std::function<void()> job) {
    asio::post(workers.at(static_cast<std::size_t>(kind)), std::move(job));
  }

  // From a worker. Only a stop's step is taken at once. The others take one turn each, between
  // looks at the sockets, so that a thousand downloads cannot keep a new Stop from being read.
  void RunOnNetworkThread(WorkKind kind, std::function<void()> step) {
    if (kind == WorkKind::kStop || kind == WorkKind::kStopProgress) {
      return asio::post(io, std::move(step));
    }
    asio::post(io, [this, kind, step = std::move(step)] {
      std::deque<std::function<void()>>& steps = ready_steps.at(static_cast<std::size_t>(kind));
      steps.push_back(step);
      if (steps.size() == 1) TakeTurns(steps);
    });
  }

  void TakeTurns(std::deque<std::function<void()>>& steps) {
    asio::post(io, [this, &steps] {
      const std::function<void()> step = std::move(steps.front());
      steps.pop_front();
      if (!steps.empty()) TakeTurns(steps);
      step();
    });
  }

  HttpHandlers handlers;
  asio::io_context io;
  std::array<std::deque<std::function<void()>>, kWorkKinds> ready_steps;
  std::list<OpenConnection> connections;
  std::size_t event_streams = 0;
  bool is_closing = false;
  // In the order of WorkKind. Last, so that they have ended before the rest goes.
  std::array<asio::thread_pool, kWorkKinds> workers{asio::thread_pool(1), asio::thread_pool(2),
                                                    asio::thread_pool(2), asio::thread_pool(3),
                                                    asio::thread_pool(3), asio::thread_pool(2)};
};

// One request and its response, so the unread body of a refused request is never taken for the
// next. Its methods run on the network thread, each called when the step before it has finished.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(ServerState& server, StreamSocket socket)
      : server_(server), socket_(std::move(socket)), timer_(server.io) {}

  void Start() {
    entry_ = server_.connections.insert(server_.connections.end(),
                                        {[self = shared_from_this()] { self->Close(); }});
    parser_.header_limit(kMaxHeaderBytes);
    // A body that is too long is refused only after the access rules have had their say.
    parser_.body_limit(std::numeric_limits<std::uint64_t>::max());
    SetTimer(kRequestDeadline, &Connection::StopReading);
    http::async_read_header(socket_, input_, parser_, Then(&Connection::OnHeader));
  }

 private:
  using Step = void (Connection::*)();
  using TransferStep = void (Connection::*)(ErrorCode, std::size_t);

  // One type for every read and write, so that Beast's templates are compiled once.
  std::function<void(ErrorCode, std::size_t)> Then(TransferStep step) {
    return [self = shared_from_this(), step](ErrorCode error, std::size_t bytes) {
      if (self->socket_.is_open()) ((*self).*step)(error, bytes);
    };
  }

  // Replaces the timer before it, even one that has expired and is about to be handled.
  void SetTimer(Seconds delay, Step step) {
    timer_.expires_after(std::chrono::duration_cast<asio::steady_timer::duration>(delay));
    timer_.async_wait([self = shared_from_this(), step, number = ++timer_number_](ErrorCode) {
      if (self->socket_.is_open() && number == self->timer_number_) ((*self).*step)();
    });
  }

  void WaitFor(WaitingFor what) {
    entry_->waiting_for = what;
    entry_->since = std::chrono::steady_clock::now();
  }

  // The read under way then meets the end of its input, and fails.
  void StopReading() { shutdown(socket_.native_handle(), SHUT_RD); }

  void OnHeader(ErrorCode error, std::size_t bytes) {
    if (error == http::error::end_of_stream) return Close();
    try {
      if (error || bytes > kMaxHeaderBytes) throw MalformedRequest();
      Admit();
    } catch (const std::exception&) {
      DiscardInput();
      return Respond(ErrorResponse(request_, std::current_exception()));
    }
    if (parser_.is_done()) return OnBody({}, 0);
    if (Lowercase(request_.Header("expect")) == "100-continue") {
      constexpr std::string_view kGoOn = "HTTP/1.1 100 Continue\r\n\r\n";
      // Nothing has been sent yet, so there is room for it.
      send(socket_.native_handle(), kGoOn.data(), kGoOn.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    }
    HoldBytes(server_.connections, *entry_, parser_.content_length().value_or(kMaxBodyBytes));
    parser_.body_limit(kMaxBodyBytes);
    input_.reserve(kReadBytes);
    http::async_read(socket_, input_, parser_, Then(&Connection::OnBody));
  }

  void Admit() {
    const auto& header = parser_.get();
    if (header.method() == http::verb::unknown) throw MalformedRequest();
    if (header.target().size() > kMaxTargetBytes) throw MalformedRequest(414);
    wants_head_only_ = header.method() == http::verb::head;
    request_.method = wants_head_only_ ? "GET" : std::string(header.method_string());
    ParseTarget(std::string(header.target()), request_);
    for (const auto& field : header) {
      std::string& joined = request_.headers[Lowercase(std::string(field.name_string()))];
      joined += (joined.empty() ? "" : ", ") + std::string(field.value());
    }
    work_ = server_.handlers.admit(request_);
    if (request_.method != "GET" && request_.method != "POST" && request_.method != "DELETE") {
      throw HttpError(405, "the methods are GET, POST and DELETE");
    }
    if (parser_.content_length().value_or(0) > kMaxBodyBytes) {
      throw HttpError(413, fmt::format("a request may hold {} MiB at most", kMaxBodyMebibytes));
    }
  }

  void OnBody(ErrorCode error, std::size_t /*bytes*/) {
    DiscardInput();
    if (error) return Refuse(MalformedRequest());
    request_.body = std::move(parser_.get().body());
    // A stop is carried out whatever becomes of its connection.
    may_withdraw_ = work_ != WorkKind::kStop;
    SetTimer(kWorkerPatience, &Connection::OnNoWorker);
    RunOnWorker(
        [this] {
          if (work_ != WorkKind::kStop && !may_withdraw_.exchange(false)) return false;
          Produce([this] { return server_.handlers.answer(request_); });
          return true;
        },
        &Connection::OnAnswer);
  }

  void OnNoWorker() {
    if (!may_withdraw_.exchange(false)) return;
    Refuse({503, "the service is busy with other requests of this kind; try again later"});
  }

  // Until `then` is called, `answer_` and `piece_` belong to the worker. A job that returns false
  // has done nothing, and `then` is not called.
  void RunOnWorker(std::function<bool()> job, Step then) {
    WaitFor(WaitingFor::kWorker);
    is_with_worker_ = true;
    server_.RunOnWorker(work_, [self = shared_from_this(), job = std::move(job), then] {
      if (!job()) return;
      self->server_.RunOnNetworkThread(self->work_, [self, then] {
        self->is_with_worker_ = false;
        self->work_ = self->answer_.continue_as.value_or(self->work_);
        self->socket_.is_open() ? ((*self).*then)() : self->ReleaseStream();
      });
    });
  }

  // On a worker.
  void Produce(const std::function<std::optional<HttpResponse>()>& handler) {
    try {
      if (std::optional<HttpResponse> response = handler()) answer_ = std::move(*response);
    } catch (const std::exception&) {
      answer_ = ErrorResponse(request_, std::current_exception());
    }
  }

  void Poll() {
    has_polled_ = true;
    RunOnWorker(
        [this] {
          Produce(answer_.poll);
          return true;
        },
        &Connection::OnAnswer);
  }

  void OnAnswer() {
    if (answer_.poll) return has_polled_ ? SetTimer(kPollPeriod, &Connection::Poll) : Poll();
    if (answer_.type == kEventStreamType) {
      if (server_.event_streams >= MaxEventStreams()) {
        ReleaseStream();
        return Refuse({503, "too many event streams are open; close some"});
      }
      is_event_stream_ = true;
      ++server_.event_streams;
    }
    Respond(answer_);
  }

  void Refuse(const HttpError& error) {
    Respond(ErrorResponse(request_, std::make_exception_ptr(error)));
  }

  void Respond(const HttpResponse& response) {
    piece_ = {.text = ResponseHead(response), .is_last = !response.stream || wants_head_only_};
    if (!wants_head_only_) piece_.text += response.body;
    std::string().swap(answer_.body);
    std::string().swap(request_.body);
    SendPiece();
  }

  void SendPiece() {
    HoldBytes(server_.connections, *entry_, piece_.text.size());
    sent_bytes_ = 0;
    OnSent({}, 0);
  }

  void OnSent(ErrorCode error, std::size_t bytes) {
    if (error) return Close();
    sent_bytes_ += bytes;
    if (sent_bytes_ < piece_.text.size()) {
      WaitFor(WaitingFor::kClient);
      SetTimer(kWritePatience, &Connection::Close);
      return socket_.async_write_some(asio::buffer(piece_.text) + sent_bytes_,
                                      Then(&Connection::OnSent));
    }
    if (piece_.is_last) return Linger();
    if (piece_.pause_s == 0) return FetchPiece();
    if (client_has_hung_up_ || server_.is_closing) return Close();
    WaitFor(WaitingFor::kNews);
    SetTimer(Seconds(piece_.pause_s), &Connection::FetchPiece);
  }

  void FetchPiece() {
    ++timer_number_;  // The client is not to blame for the time that this takes.
    RunOnWorker(
        [this] {
          try {
            piece_ = answer_.stream();
          } catch (const std::exception&) {
            piece_ = {.is_last = true};  // The status has been sent, so we can only hang up.
          }
          return true;
        },
        &Connection::SendPiece);
  }

  // Closing with input unread resets the connection, and the client would lose its answer.
  void Linger() {
    if (client_has_hung_up_) return Close();
    shutdown(socket_.native_handle(), SHUT_WR);
    is_lingering_ = true;
    WaitFor(WaitingFor::kClient);
    SetTimer(kLinger, &Connection::Close);
  }

  // Reads on after the request, to learn when the client hangs up.
  void DiscardInput() {
    input_.clear();
    socket_.async_read_some(input_.prepare(kReadBytes), Then(&Connection::OnDiscarded));
  }

  // A client that has only finished sending still gets whatever is ready for it.
  void OnDiscarded(ErrorCode error, std::size_t /*bytes*/) {
    if (!error) return DiscardInput();
    client_has_hung_up_ = true;
    if (is_lingering_ || entry_->waiting_for == WaitingFor::kNews) Close();
  }

  // On a worker, since the end of a loan reads the rig file.
  void ReleaseStream() {
    if (!answer_.stream) return;
    server_.RunOnWorker(work_, [stream = std::exchange(answer_.stream, nullptr)] {});
  }

  void Close() {
    if (!socket_.is_open()) return;
    const std::shared_ptr<Connection> keep_alive = shared_from_this();
    ErrorCode ignored;
    socket_.close(ignored);
    timer_.cancel();
    may_withdraw_ = false;
    if (!is_with_worker_) ReleaseStream();
    if (is_event_stream_) --server_.event_streams;
    server_.connections.erase(entry_);
  }

  ServerState& server_;
  StreamSocket socket_;
  std::list<OpenConnection>::iterator entry_;
  asio::steady_timer timer_;
  std::uint64_t timer_number_ = 0;

  boost::beast::flat_buffer input_{2 * kMaxHeaderBytes};
  http::request_parser<http::string_body> parser_;
  HttpRequest request_;
  bool wants_head_only_ = false;
  bool client_has_hung_up_ = false;

  WorkKind work_ = WorkKind::kStatus;
  // The request waits for a worker. Whichever thread lowers this decides whether it is carried out.
  std::atomic<bool> may_withdraw_ = false;
  bool is_with_worker_ = false;
  bool has_polled_ = false;

  HttpResponse answer_;
  StreamPiece piece_;
  std::size_t sent_bytes_ = 0;
  bool is_event_stream_ = false;
  bool is_lingering_ = false;
};

}  // namespace

class HttpServer::Listener {
 public:
  Listener(const Descriptor& listening, HttpHandlers handlers)
      : server_(std::move(handlers)),
        listening_(server_.io, fcntl(listening.get(), F_DUPFD_CLOEXEC, 0)),
        timer_(server_.io) {
    Accept();
    thread_ = std::thread([this] { Run(); });
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  ~Listener() {
    asio::post(server_.io, [this] {
      server_.is_closing = true;
      listening_.close();
      CloseWhenAnswered(std::chrono::steady_clock::now());
    });
    thread_.join();
  }

 private:
  void Run() {
    while (!server_.io.stopped()) {
      try {
        server_.io.run();
      } catch (const std::exception& error) {
        spdlog::error("a connection failed: {}", error.what());
      }
    }
  }

  // A Stop may be last in the queue of new connections, so they are taken in large batches.
  void Accept() {
    if (server_.is_closing) return;
    for (std::size_t left = MaxAcceptedAtOnce(); left > 0; --left) {
      const int accepted = accept4(listening_.native_handle(), nullptr, nullptr, SOCK_CLOEXEC);
      if (accepted < 0) return AcceptLater(errno);
      Open(accepted);
    }
    asio::post(server_.io, [this] { Accept(); });
  }

  void AcceptLater(int cause) {
    const auto again = [this](ErrorCode) { Accept(); };
    if (cause == EAGAIN)
      return listening_.async_wait(asio::posix::descriptor_base::wait_read, again);
    if (cause == EMFILE || cause == ENFILE) ShedOneConnection(server_.connections);
    timer_.expires_after(kAcceptRetryPeriod);
    timer_.async_wait(again);
  }

  void Open(int accepted) {
    StreamSocket socket(server_.io);
    ErrorCode error;
    socket.assign(asio::local::stream_protocol(), accepted, error);
    if (error) {
      close(accepted);
      return;
    }
    MakeRoomForConnection(server_.connections);
    std::make_shared<Connection>(server_, std::move(socket))->Start();
  }

  // Gives answers that are under way a moment to get out.
  void CloseWhenAnswered(std::chrono::steady_clock::time_point began) {
    if (server_.connections.empty() || std::chrono::steady_clock::now() - began > kShutdownGrace) {
      return CloseAll(server_.connections);
    }
    timer_.expires_after(std::chrono::duration_cast<asio::steady_timer::duration>(kPollPeriod));
    timer_.async_wait([this, began](ErrorCode) { CloseWhenAnswered(began); });
  }

  ServerState server_;
  asio::posix::stream_descriptor listening_;
  asio::steady_timer timer_;
  std::thread thread_;
};

HttpServer::HttpServer(const std::string& host, int port, HttpHandlers handlers) : port_(port) {
  listener_ = std::make_unique<Listener>(ListenOnPort(host, port_), std::move(handlers));
}

HttpServer::HttpServer(const std::filesystem::path& socket, HttpHandlers handlers)
    : listener_(std::make_unique<Listener>(ListenOnPath(socket), std::move(handlers))) {}

HttpServer::~HttpServer() = default;

}  // namespace tiltd
