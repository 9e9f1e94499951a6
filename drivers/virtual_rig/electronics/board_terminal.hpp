// Serves a virtual board on a pseudo-terminal, where it passes for a Mega on USB.
#pragma once

#include <filesystem>

#include "drivers/virtual_rig/electronics/virtual_board.hpp"
#include "planner/formats/descriptor.hpp"

namespace tiltd {

class BoardTerminal {
 public:
  // Makes `link` a symbolic link to the terminal. A link that an ended server left behind is
  // replaced; anything else there is an InputError.
  BoardTerminal(VirtualBoard& board, std::filesystem::path link);
  BoardTerminal(const BoardTerminal&) = delete;
  BoardTerminal& operator=(const BoardTerminal&) = delete;
  ~BoardTerminal();

  // Waits up to 2 ms for the host, then brings the board up to the wall clock. After a stall
  // the board loses the time instead, since it could not hear the host meanwhile.
  void Serve();

  // Without the wall clock: hands over the host's bytes, advances the board and sends its own.
  void Exchange(double time_s);

  [[nodiscard]] const std::filesystem::path& device() const { return device_; }

 private:
  void FollowHost();

  VirtualBoard& board_;
  Descriptor master_;
  std::filesystem::path device_;
  std::filesystem::path link_;
  bool host_present_ = false;
  bool programming_ = false;
  double served_s_;
};

}  // namespace tiltd
