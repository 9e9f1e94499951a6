// All that the host can reach of a rig: serial bytes through the link, pixels, and a clock.
#pragma once

#include <functional>
#include <optional>

#include "drivers/basics/frame.hpp"
#include "drivers/mega/mega_link.hpp"
#include "planner/model/grid.hpp"

namespace tiltd {

class Rig {
 public:
  virtual ~Rig() = default;

  // Waits for the firmware, then starts the camera. Throws RigFault, and may be called again.
  virtual void Connect(const std::function<bool()>& give_up) = 0;

  // Keeps the link going until there is a new frame, or for `timeout_s` and returns false.
  virtual bool Pump(Frame& frame, double timeout_s) = 0;

  virtual MegaLink& link() = 0;
  // Sends now what the link was just told.
  virtual void Flush() = 0;

  [[nodiscard]] virtual double Now() const = 0;
  // False where time passes only inside Pump.
  [[nodiscard]] virtual bool RunsByWallClock() const = 0;

  // What the operator has just been asked to do. A person needs no more than the prompt; the
  // virtual rig's operator acts on these.
  virtual void AskToLoad(int /*trial*/) {}
  virtual void AskToTilt(std::optional<Move> /*move*/) {}
};

}  // namespace tiltd
