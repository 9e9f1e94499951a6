#include "drivers/mega/flasher.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <vector>

#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/mega_connection.hpp"
#include "drivers/mega/port_holders.hpp"
#include "drivers/mega/serial_port.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// avrdude reports each step and each timeout, and would go on for a minute with a silent Mega.
constexpr int kAvrdudeSilence_ms = 60000;
constexpr int kMostAvrdudeTimeouts = 2;

struct AvrdudeOutcome {
  bool succeeded = false;
  std::string output;
};

pid_t StartAvrdude(std::vector<std::string> arguments, const Descriptor& input,
                   const Descriptor& output) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.get(), STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == 0) return child;
  throw RigFault(
      fmt::format("cannot run avrdude: {}; install the package avrdude", std::strerror(error)));
}

int CountTimeouts(std::string_view output) {
  int count = 0;
  for (const std::string_view line : SplitLines(output)) count += line.ends_with("timeout") ? 1 : 0;
  return count;
}

// Watches the port too, because after an unplug avrdude spins without a word.
AvrdudeOutcome AwaitAvrdude(pid_t child, const Descriptor& output, const Descriptor& port) {
  AvrdudeOutcome outcome;
  for (;;) {
    std::array<pollfd, 2> watched = {{{.fd = output.get(), .events = POLLIN}, {.fd = port.get()}}};
    const int events = poll(watched.data(), watched.size(), kAvrdudeSilence_ms);
    if (events < 0 && errno == EINTR) continue;
    std::array<char, 1024> chunk{};
    const ssize_t count =
        events > 0 && !IsUnplugged(port) ? read(output.get(), chunk.data(), chunk.size()) : -1;
    if (count == 0) break;
    if (count > 0) outcome.output.append(chunk.data(), count);
    if (count > 0 && CountTimeouts(outcome.output) <= kMostAvrdudeTimeouts) continue;
    kill(child, SIGKILL);
    break;
  }
  int status = 0;
  outcome.succeeded = waitpid(child, &status, 0) == child && status == 0;
  return outcome;
}

// Its first complaint, bar those about the modem lines that a pseudo-terminal lacks.
std::string FirstComplaint(std::string_view output) {
  for (const std::string_view line : SplitLines(output)) {
    if (line.find("error") != std::string_view::npos &&
        line.find("TIOCM") == std::string_view::npos) {
      return Printable(Trim(line));
    }
  }
  return "avrdude did not finish";
}

std::string DescribeFlashFailure(const std::string& port, bool unplugged, std::string_view output) {
  if (unplugged) {
    return fmt::format(
        "the port {} vanished during flashing, so the firmware may be incomplete. Check the USB "
        "cable, then run `tiltd flash` again",
        Printable(port));
  }
  if (const std::optional<std::string> holder = DescribePortHolder(port)) {
    return fmt::format("flashing failed: {}, then run `tiltd flash` again", *holder);
  }
  return fmt::format(
      "flashing {} failed ({}). Check the USB cable, that it is a Mega 2560 with its bootloader, "
      "that nothing is wired to D0, D1 or RESET, and with `sudo fuser` that no other program has "
      "the port open; then try again",
      Printable(port), FirstComplaint(output));
}

}  // namespace

void WriteFirmware(const std::string& port) {
  Descriptor lock = LockSerialPort(port);
  const Descriptor image(memfd_create("firmware", MFD_CLOEXEC));
  std::array<int, 2> ends{};
  if (!image || !image.WriteAll(FirmwareImage()) || pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw RigFault(fmt::format("cannot hand the firmware to avrdude: {}", std::strerror(errno)));
  }
  const Descriptor output(ends[0]);
  // An absolute path, since avrdude gives some other names a meaning of their own. The
  // bootloader refuses a chip erase, hence -D.
  const pid_t child =
      StartAvrdude({"avrdude", "-q", "-p", "atmega2560", "-c", "wiring", "-b", "115200", "-D", "-P",
                    std::filesystem::absolute(port), "-U", "flash:w:/dev/stdin:r"},
                   image, Descriptor(ends[1]));
  const AvrdudeOutcome outcome = AwaitAvrdude(child, output, lock);
  if (outcome.succeeded) return;
  const bool unplugged = IsUnplugged(lock);
  CloseSerialPort(std::move(lock));
  throw RigFault(DescribeFlashFailure(port, unplugged, outcome.output));
}

protocol::Hello ConfirmFirmware(const std::string& port) {
  MegaConnection connection({.port = port}, MegaConnection::Manner::kOnlyListen);
  connection.Connect();
  const protocol::Hello hello = connection.link().firmware().value_or(protocol::Hello{});
  if (hello.image_crc == FirmwareImageCrc()) return hello;
  throw RigFault(fmt::format(
      "the Mega runs firmware {:04x}, not the {:04x} of this tiltd. Run `tiltd flash` again",
      hello.image_crc, FirmwareImageCrc()));
}

}  // namespace tiltd
