#include "daemon/cli/keyboard.hpp"

#include <poll.h>
#include <unistd.h>

#include <cctype>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr char kEscapeByte = '\x1B';
constexpr char kEndOfInputByte = '\x04';
constexpr double kEscapeSequenceGap_s = 0.05;

std::optional<char> ReadKeyByte(double timeout_s) {
  pollfd input{STDIN_FILENO, POLLIN};
  if (poll(&input, 1, static_cast<int>(timeout_s * 1000)) <= 0) return std::nullopt;
  char byte = 0;
  return read(STDIN_FILENO, &byte, 1) == 1 ? byte : kEndOfInputByte;
}

// An arrow is ESC, '[' or 'O', perhaps some digits for a held modifier, and a letter from A to D.
KeyPress ReadEscapeSequence() {
  std::optional<char> byte = ReadKeyByte(kEscapeSequenceGap_s);
  if (!byte) return {.letter = 'q'};
  if (*byte != '[' && *byte != 'O') return {};
  do {
    byte = ReadKeyByte(kEscapeSequenceGap_s);
  } while (byte && *byte >= '0' && *byte <= ';');
  constexpr std::array kArrows = {Move::kUp, Move::kDown, Move::kRight, Move::kLeft};
  if (!byte || *byte < 'A' || *byte > 'D') return {};
  return {kArrows[*byte - 'A']};
}

}  // namespace

Keyboard::Keyboard() {
  if (tcgetattr(STDIN_FILENO, &saved_) != 0) {
    throw InputError("this needs a keyboard; run it in a terminal, without redirecting its input");
  }
  termios raw = saved_;
  raw.c_lflag &= ~(ICANON | ECHO);
  raw.c_cc[VMIN] = 1;
  raw.c_cc[VTIME] = 0;
  raw.c_cc[VSUSP] = raw.c_cc[VQUIT] = _POSIX_VDISABLE;
  tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

Keyboard::~Keyboard() { tcsetattr(STDIN_FILENO, TCSAFLUSH, &saved_); }

std::optional<KeyPress> Keyboard::Wait(double timeout_s) const {
  const std::optional<char> byte = ReadKeyByte(timeout_s);
  if (!byte) return std::nullopt;
  if (*byte == kEscapeByte) return ReadEscapeSequence();
  if (*byte == kEndOfInputByte) return KeyPress{.letter = 'q'};
  return KeyPress{.letter = static_cast<char>(std::tolower(static_cast<unsigned char>(*byte)))};
}

}  // namespace tiltd
