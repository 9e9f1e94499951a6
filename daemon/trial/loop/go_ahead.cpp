#include "daemon/trial/loop/go_ahead.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <optional>
#include <string>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr int kMostEarlyReads = 64;  // A pipe may never run dry.

// What standard input holds now; nothing once it has ended.
std::optional<std::string> ReadWaitingInput() {
  // A job in the background would be suspended for reading its terminal.
  if (isatty(STDIN_FILENO) == 1 && tcgetpgrp(STDIN_FILENO) != getpgrp()) return "";
  pollfd input{STDIN_FILENO, POLLIN, 0};
  if (poll(&input, 1, 0) <= 0) return "";
  std::array<char, 4096> bytes{};
  const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
  if (count <= 0) return std::nullopt;
  return std::string(bytes.data(), count);
}

}  // namespace

void TerminalGoAhead::Ask(bool asks) {
  is_given_ = false;
  for (int reads = 0; asks && reads < kMostEarlyReads; ++reads) {
    if (ReadWaitingInput().value_or("").empty()) break;
  }
}

bool TerminalGoAhead::IsGiven() {
  if (is_given_) return true;
  const std::optional<std::string> typed = ReadWaitingInput();
  if (!typed) {
    throw RigFault(
        "control.go_ahead waits for Enter, but standard input has ended; run from a terminal, or "
        "through the service");
  }
  return is_given_ = typed->find('\n') != std::string::npos;
}

}  // namespace tiltd
