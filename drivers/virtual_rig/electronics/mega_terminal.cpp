#include "drivers/virtual_rig/electronics/mega_terminal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <termios.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "drivers/basics/wall_clock.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

namespace fs = std::filesystem;

std::string OpenTerminal(Descriptor& master) {
  master = Descriptor(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  std::array<char, 64> name{};
  termios mode{};
  if (!master || grantpt(master.get()) != 0 || unlockpt(master.get()) != 0 ||
      ptsname_r(master.get(), name.data(), name.size()) != 0 ||
      tcgetattr(master.get(), &mode) != 0) {
    throw RigFault(fmt::format("cannot make a pseudo-terminal: {}", std::strerror(errno)));
  }
  cfmakeraw(&mode);
  tcsetattr(master.get(), TCSANOW, &mode);
  // The master reports that nobody is there only once somebody has been.
  const Descriptor visit(open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  return name.data();
}

void PlaceLink(const fs::path& link, const fs::path& device) {
  std::error_code error;
  const fs::path old = fs::read_symlink(link, error);
  const bool left_behind = !error && old.parent_path() == device.parent_path() &&
                           (old == device || !fs::exists(old, error));
  if (left_behind) fs::remove(link, error);
  fs::create_symlink(device, link, error);
  if (!error) return;
  throw InputError(
      fmt::format("cannot make the link {}: {}; choose a free name in a folder that "
                  "you may write to",
                  Printable(link.string()), error.message()));
}

}  // namespace

MegaTerminal::MegaTerminal(Electronics& electronics, fs::path link)
    : electronics_(electronics),
      device_(OpenTerminal(master_)),
      link_(std::move(link)),
      served_s_(WallClockSeconds()) {
  PlaceLink(link_, device_);
}

MegaTerminal::~MegaTerminal() {
  std::error_code error;
  if (fs::read_symlink(link_, error) == device_) fs::remove(link_, error);
}

void MegaTerminal::Serve() {
  constexpr int kWait_ms = 2;
  constexpr double kLongestStep_s = 0.02;
  const bool listening = host_present_ && !electronics_.mega().is_receiving();
  pollfd host{.fd = listening ? master_.get() : -1, .events = POLLIN};
  poll(&host, 1, kWait_ms);
  const double now_s = WallClockSeconds();
  Exchange(electronics_.time_s() +
           std::min(now_s - std::exchange(served_s_, now_s), kLongestStep_s));
}

void MegaTerminal::Exchange(double time_s) {
  FollowHost();
  std::array<std::uint8_t, 1024> bytes{};
  // A host that writes faster than the line carries is held back, as by a real port.
  const ssize_t count =
      electronics_.mega().is_receiving() ? 0 : read(master_.get(), bytes.data(), bytes.size());
  if (count > 0) electronics_.Write({bytes.data(), static_cast<std::size_t>(count)});
  electronics_.AdvanceTo(time_s);
  const std::span<const std::uint8_t> sent = electronics_.Read();
  if (!host_present_ || sent.empty()) return;
  // What a host does not collect is lost, as on USB.
  std::ignore = write(master_.get(), sent.data(), sent.size());
}

// A real Mega is reset through DTR, which a pseudo-terminal lacks. Linux raises DTR when the
// port is first opened, and avrdude pulses it after it has chosen the bootloader's rate.
void MegaTerminal::FollowHost() {
  pollfd host{.fd = master_.get()};
  poll(&host, 1, 0);
  const bool present = (host.revents & POLLHUP) == 0;
  termios mode{};
  const bool programming =
      present && tcgetattr(master_.get(), &mode) == 0 && cfgetospeed(&mode) == B115200;
  if ((present && !host_present_) || (programming && !programming_)) electronics_.Reset();
  host_present_ = present;
  programming_ = programming;
}

}  // namespace tiltd
