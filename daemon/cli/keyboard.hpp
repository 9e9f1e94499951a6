// Single key presses from the terminal on standard input, without echo or Enter.
#pragma once

#include <termios.h>

#include <optional>

#include "daemon/commissioning/key_press.hpp"

namespace tiltd {

// Puts the terminal back when it ends. Ctrl-C still signals; Ctrl-Z and Ctrl-\ do nothing.
class Keyboard {
 public:
  // Throws InputError if standard input is no terminal.
  Keyboard();
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;
  ~Keyboard();

  // Nothing on a timeout or a signal. Escape, Ctrl-D and a closed terminal all read as 'q'.
  [[nodiscard]] std::optional<KeyPress> Wait(double timeout_s) const;

 private:
  termios saved_{};
};

}  // namespace tiltd
