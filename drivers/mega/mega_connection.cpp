#include "drivers/mega/mega_connection.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
#include <chrono>
#include <limits>

#include "drivers/basics/wall_clock.hpp"
#include "drivers/mega/background.hpp"
#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/port_finder.hpp"
#include "drivers/mega/port_holders.hpp"
#include "drivers/mega/serial_port.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

struct OpenAttempt {
  std::string path;
  Descriptor port;
  std::string failure;
};

namespace {

// The kernel gives each request to a USB bridge 5 s, and a sound one answers at once.
constexpr double kOpenPatience_s = 5;
// So that the next user of a sound port finds it closed, and resets the Mega by opening it.
constexpr double kClosePatience_s = 0.25;

OpenAttempt AttemptToOpen(const std::string& configured_port) {
  OpenAttempt attempt;
  try {
    attempt.path = ResolveMegaPort(configured_port);
    attempt.port = OpenSerialPort(attempt.path);
  } catch (const std::runtime_error& error) {
    attempt.failure = error.what();
  }
  return attempt;
}

}  // namespace

class MegaConnection::Loop {
 public:
  Loop(const MegaSettings& settings, Manner manner)
      : link(settings, manner),
        port(settings.port),
        configured_port_(settings.port),
        talks_(manner == Manner::kTalk) {
    BeginOpening();
    Tick();
  }

  ~Loop() {
    ReleasePort();
    if (opening_.valid()) {
      closing_ = InBackground([opening = std::move(opening_)]() mutable { opening.get(); });
    }
    if (closing_.valid()) EndsWithin(closing_, kClosePatience_s);
  }

  void Flush() {
    if (!locked_) return;
    const std::span<const std::uint8_t> bytes = link.Poll(WallClockSeconds());
    // What does not fit is dropped: the link repeats it, and nothing queues up before a stop.
    if (!bytes.empty() && write(locked_.get(), bytes.data(), bytes.size()) < 0 && errno != EAGAIN &&
        errno != EINTR) {
      return Close(DescribePortError(port, errno));
    }
    ExplainSilence();
    WarnOfOtherFirmware();
  }

  boost::asio::io_context io{1};
  MegaLink link;
  std::string port;
  int open_attempts = 0;

 private:
  void BeginOpening() {
    ++open_attempts;
    last_open_s_ = WallClockSeconds();
    opening_ = InBackground([name = configured_port_] { return AttemptToOpen(name); });
  }

  void FinishOpening(double now_s) {
    if (!EndsWithin(opening_, 0)) {
      if (now_s - last_open_s_ < kOpenPatience_s) return;
      return link.PortClosed(
          "the Mega's port hangs on opening. Pull its USB cable, and plug it in again");
    }
    OpenAttempt attempt = opening_.get();
    if (!attempt.path.empty()) port = attempt.path;
    if (!attempt.port) return link.PortClosed(attempt.failure);
    locked_ = std::move(attempt.port);
    last_heard_s_ = now_s;
    silence_explained_ = false;
    stream_.assign(locked_.get());
    link.PortOpened();
    Read();
  }

  void ReleasePort() {
    if (!locked_) return;
    stream_.release();
    closing_ = CloseSerialPort(std::exchange(locked_, Descriptor()));
  }

  [[nodiscard]] std::optional<std::string> DescribeOtherProgram() const {
    if (IsUnplugged(locked_)) return std::nullopt;
    if (std::optional<std::string> holder = DescribePortHolder(port)) return holder;
    if (!WasReconfigured(locked_)) return std::nullopt;
    return fmt::format(
        "another program has changed the settings of the port {0}. Find it with `sudo fuser -v "
        "{0}`, and close it",
        Printable(port));
  }

  // Only once the link has failed, and so has stopped the coils: an idle holder does no harm.
  void ExplainSilence() {
    if (link.connected()) silence_explained_ = false;
    if (link.connected() || silence_explained_) return;
    const std::optional<LinkFault> fault = link.fault();
    if (!fault || (fault->name != "link-lost" && fault->name != "no-answer")) return;
    silence_explained_ = true;
    if (const std::optional<std::string> cause = DescribeOtherProgram()) link.BlamePort(*cause);
  }

  void WarnOfOtherFirmware() {
    const std::optional<protocol::Hello>& hello = link.firmware();
    if (!talks_ || !hello || !link.connected() || hello->image_crc == known_image_crc_) return;
    known_image_crc_ = hello->image_crc;
    if (hello->image_crc != FirmwareImageCrc())
      spdlog::warn(DescribeOtherFirmware(hello->image_crc));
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
            // Under another program's settings an idle port also reads as ended.
            const bool ended = error == boost::asio::error::eof;
            return Close(DescribeOtherProgram().value_or(
                DescribePortError(port, ended ? ENODEV : error.value())));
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
    // Opening anew resets a Mega that is stuck, and follows a name that has moved.
    const bool stuck = locked_ && !link.connected() && link.state() == LinkState::kFaulted &&
                       now_s - last_heard_s_ > 1.5 * MegaLink::kAnnounceTimeout_s;
    if (stuck) {
      last_open_s_ = now_s;
      Close(link.fault().value_or(LinkFault{}).message);
    }
    if (opening_.valid()) {
      FinishOpening(now_s);
    } else if (!locked_ && now_s - last_open_s_ >= kReopenPeriod_s &&
               (!closing_.valid() || EndsWithin(closing_, 0))) {
      BeginOpening();
    }
    Flush();
    timer_.expires_after(
        std::chrono::milliseconds(link.busy() || link.state() == LinkState::kArmed ? 5 : 20));
    timer_.async_wait([this](boost::system::error_code error) {
      if (!error) Tick();
    });
  }

  std::string configured_port_;
  bool talks_;
  std::future<OpenAttempt> opening_;
  std::future<void> closing_;
  Descriptor locked_;
  boost::asio::posix::stream_descriptor stream_{io};  // Borrows locked_.
  boost::asio::steady_timer timer_{io};
  std::array<std::uint8_t, 512> input_{};
  double last_open_s_ = 0;
  double last_heard_s_ = 0;
  bool silence_explained_ = false;
  std::optional<std::uint16_t> known_image_crc_;
};

MegaConnection::MegaConnection(const MegaSettings& settings, Manner manner)
    : loop_(std::make_unique<Loop>(settings, manner)) {}

MegaConnection::~MegaConnection() {
  link().Stop();
  RunUntil([this] { return !link().busy(); }, 1);
}

void MegaConnection::Connect(const std::function<bool()>& give_up) {
  const auto failure = [this] {
    const std::optional<LinkFault> fault = link().fault();
    return fault && !fault->latched && !link().connected() ? fault : std::nullopt;
  };
  RunUntil([&] { return link().connected() || failure() || (give_up && give_up()); },
           std::numeric_limits<double>::infinity());
  if (const std::optional<LinkFault> fault = failure()) throw RigFault(fault->message);
}

void MegaConnection::Flush() { loop_->Flush(); }

bool MegaConnection::RunUntil(const std::function<bool()>& done, double timeout_s) {
  const double deadline_s = WallClockSeconds() + timeout_s;
  Flush();
  while (!done()) {
    if (WallClockSeconds() >= deadline_s) return false;
    if (io().stopped()) io().restart();
    io().run_one();
  }
  return true;
}

MegaLink& MegaConnection::link() { return loop_->link; }
boost::asio::io_context& MegaConnection::io() { return loop_->io; }
const std::string& MegaConnection::port() const { return loop_->port; }
int MegaConnection::open_attempts() const { return loop_->open_attempts; }

}  // namespace tiltd
