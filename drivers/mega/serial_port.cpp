#include "drivers/mega/serial_port.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <cstring>

#include "drivers/mega/background.hpp"
#include "firmware/protocol/messages.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {

Descriptor LockSerialPort(const std::string& path) {
  Descriptor port(open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (!port || isatty(port.get()) == 0 || flock(port.get(), LOCK_EX | LOCK_NB) != 0) {
    throw RigFault(DescribePortError(path, errno));
  }
  return port;
}

Descriptor OpenSerialPort(const std::string& path) {
  Descriptor port = LockSerialPort(path);
  termios mode{};
  if (tcgetattr(port.get(), &mode) != 0) throw RigFault(DescribePortError(path, errno));
  cfmakeraw(&mode);  // Also VMIN = 1, without which an idle read looks like the end of a file.
  mode.c_iflag &= ~(IXOFF | IXANY);
  mode.c_cflag = (mode.c_cflag & ~(CRTSCTS | CSTOPB)) | CLOCAL | CREAD | HUPCL;
  static_assert(protocol::kBaud == 500000);
  cfsetspeed(&mode, B500000);
  if (tcsetattr(port.get(), TCSANOW, &mode) != 0) throw RigFault(DescribePortError(path, errno));
  tcflush(port.get(), TCIFLUSH);

  // Not on a pseudo-terminal, which has no modem lines: there the mark would outlive us.
  int lines = 0;
  if (ioctl(port.get(), TIOCMGET, &lines) == 0) ioctl(port.get(), TIOCEXCL);
  return port;
}

bool WasReconfigured(const Descriptor& port) {
  termios mode{};
  return tcgetattr(port.get(), &mode) == 0 &&
         (cfgetospeed(&mode) != B500000 || mode.c_cc[VMIN] != 1 || (mode.c_lflag & ICANON) != 0);
}

bool IsUnplugged(const Descriptor& port) {
  pollfd device{.fd = port.get()};
  return poll(&device, 1, 0) > 0;
}

std::future<void> CloseSerialPort(Descriptor port) {
  ioctl(port.get(), TIOCNXCL);
  flock(port.get(), LOCK_UN);
  return InBackground([held = std::move(port)]() mutable { held = Descriptor(); });
}

std::string DescribePortError(const std::string& path, int error) {
  const std::string name = Printable(path);
  switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
    case EIO:
      return fmt::format(
          "the port {} is missing. Check its name and the USB cable; if a CH340 Mega's port "
          "vanishes as soon as it appears, remove brltty",
          name);
    case EACCES:
      return fmt::format(
          "permission to open {} is denied. Join the group dialout (sudo adduser $USER dialout) "
          "and log in again",
          name);
    case EPERM:
      return fmt::format(
          "permission to open {} is denied by a sandbox. Allow the device with "
          "DeviceAllow= in the systemd unit",
          name);
    case EBUSY:
    case EWOULDBLOCK:
      return fmt::format(
          "the port {} is busy. Close the other tiltd or serial monitor; tiltd's udev rule keeps "
          "ModemManager away",
          name);
    case ENOTTY:
    case EISDIR:
      return fmt::format("{} is not a serial port. Name the Mega's, such as /dev/ttyACM0", name);
    default:
      return fmt::format("cannot use the port {}: {}. Plug the Mega in again", name,
                         std::strerror(error));
  }
}

}  // namespace tiltd
