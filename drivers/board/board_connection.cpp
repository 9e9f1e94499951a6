#include "drivers/board/board_connection.hpp"

#include <termios.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
#include <chrono>
#include <limits>

#include "drivers/board/port_finder.hpp"
#include "drivers/board/serial_port.hpp"
#include "drivers/frame.hpp"
#include "planner/model/errors.hpp"

namespace tiltd {

class BoardConnection::Loop {
 public:
  Loop(const BoardSettings& settings, Manner manner)
      : link(settings, manner), configured_port_(settings.port) {
    Open();
    Tick();
  }
  ~Loop() { ReleasePort(); }

  void Flush() {
    if (!locked_) return;
    const std::span<const std::uint8_t> bytes = link.Poll(WallClockSeconds());
    if (bytes.empty()) return;
    // What does not fit is dropped: the link repeats it, and nothing queues up before a stop.
    if (write(locked_.get(), bytes.data(), bytes.size()) < 0 && errno != EAGAIN && errno != EINTR) {
      Close(DescribePortError(port, errno));
    }
  }

  boost::asio::io_context io{1};
  BoardLink link;
  std::string port;
  int open_attempts = 0;

 private:
  void Open() {
    ++open_attempts;
    last_open_s_ = last_heard_s_ = WallClockSeconds();
    try {
      port = ResolveBoardPort(configured_port_);
      locked_ = OpenSerialPort(port);
    } catch (const std::runtime_error& error) {
      link.PortClosed(error.what());
      return;
    }
    stream_.assign(locked_.get());
    link.PortOpened();
    Read();
  }

  void ReleasePort() {
    if (!locked_) return;
    stream_.release();
    tcflush(locked_.get(), TCOFLUSH);  // Or closing waits for a dead device to take the rest.
    locked_ = Descriptor();
  }

  void Close(std::string why) {
    ReleasePort();
    link.PortClosed(std::move(why));
  }

  void Read() {
    stream_.async_read_some(
        boost::asio::buffer(input_),
        [this, attempt = open_attempts](boost::system::error_code error, std::size_t count) {
          if (!locked_ || attempt != open_attempts) return;
          if (error) {
            const bool ended = error == boost::asio::error::eof;
            return Close(DescribePortError(port, ended ? ENODEV : error.value()));
          }
          last_heard_s_ = WallClockSeconds();
          link.Receive({input_.data(), count}, last_heard_s_);
          Read();
          Flush();
        });
  }

  // A steady beat costs less than a timer that is moved with every command.
  void Tick() {
    const double now_s = WallClockSeconds();
    // Opening anew resets a board that is stuck, and follows a name that has moved.
    const bool stuck = locked_ && !link.connected() && link.state() == LinkState::kFaulted &&
                       now_s - last_heard_s_ > 1.5 * BoardLink::kAnnounceTimeout_s;
    if (stuck) {
      last_open_s_ = now_s;
      Close(link.fault().value_or(LinkFault{}).message);
    }
    if (!locked_ && now_s - last_open_s_ >= kReopenPeriod_s) Open();
    Flush();
    timer_.expires_after(
        std::chrono::milliseconds(link.busy() || link.state() == LinkState::kArmed ? 5 : 20));
    timer_.async_wait([this](boost::system::error_code error) {
      if (!error) Tick();
    });
  }

  std::string configured_port_;
  Descriptor locked_;
  boost::asio::posix::stream_descriptor stream_{io};  // Borrows locked_.
  boost::asio::steady_timer timer_{io};
  std::array<std::uint8_t, 512> input_{};
  double last_open_s_ = 0;
  double last_heard_s_ = 0;
};

BoardConnection::BoardConnection(const BoardSettings& settings, Manner manner)
    : loop_(std::make_unique<Loop>(settings, manner)) {}

BoardConnection::~BoardConnection() {
  link().Stop();
  RunUntil([this] { return !link().busy(); }, 1);
}

void BoardConnection::Connect(const std::function<bool()>& give_up) {
  const auto failure = [this] {
    const std::optional<LinkFault> fault = link().fault();
    return fault && !fault->latched && !link().connected() ? fault : std::nullopt;
  };
  RunUntil([&] { return link().connected() || failure() || (give_up && give_up()); },
           std::numeric_limits<double>::infinity());
  if (const std::optional<LinkFault> fault = failure()) throw RigFault(fault->message);
}

void BoardConnection::Flush() { loop_->Flush(); }

bool BoardConnection::RunUntil(const std::function<bool()>& done, double timeout_s) {
  const double deadline_s = WallClockSeconds() + timeout_s;
  Flush();
  while (!done()) {
    if (WallClockSeconds() >= deadline_s) return false;
    if (io().stopped()) io().restart();
    io().run_one();
  }
  return true;
}

BoardLink& BoardConnection::link() { return loop_->link; }
boost::asio::io_context& BoardConnection::io() { return loop_->io; }
const std::string& BoardConnection::port() const { return loop_->port; }
int BoardConnection::open_attempts() const { return loop_->open_attempts; }

}  // namespace tiltd
