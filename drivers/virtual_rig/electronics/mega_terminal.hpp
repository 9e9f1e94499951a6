// Serves a virtual Mega on a pseudo-terminal, where it passes for a Mega on USB.
#pragma once

#include <filesystem>

#include "drivers/virtual_rig/electronics/electronics.hpp"
#include "planner/base/descriptor.hpp"

namespace tiltd {

class MegaTerminal {
 public:
  // Makes `link` a symbolic link to the terminal. A link that an ended server left behind is
  // replaced; anything else there is an InputError.
  MegaTerminal(Electronics& electronics, std::filesystem::path link);
  MegaTerminal(const MegaTerminal&) = delete;
  MegaTerminal& operator=(const MegaTerminal&) = delete;
  ~MegaTerminal();

  // Waits up to 2 ms for the host, then brings the Mega up to the wall clock. After a stall
  // the Mega loses the time instead, since it could not hear the host meanwhile.
  void Serve();

  // Without the wall clock: hands over the host's bytes, advances the Mega and sends its own.
  void Exchange(double time_s);

  [[nodiscard]] const std::filesystem::path& device() const { return device_; }

 private:
  void FollowHost();

  Electronics& electronics_;
  Descriptor master_;
  std::filesystem::path device_;
  std::filesystem::path link_;
  bool host_present_ = false;
  bool programming_ = false;
  double served_s_;
};

}  // namespace tiltd
