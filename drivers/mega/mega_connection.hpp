// A MegaLink on a real serial port, by the wall clock, that reconnects by itself.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "drivers/mega/mega_link.hpp"

namespace boost::asio {
class io_context;
}

namespace tiltd {

// For one thread. Heartbeats go out only while that thread runs io(), so a stalled controller
// cannot keep the coils on. The port is opened and closed on other threads.
class MegaConnection {
 public:
  using Manner = LinkManner;
  static constexpr double kReopenPeriod_s = 0.5;

  // Begins to open the port. A failure shows as link().fault(), and is retried.
  explicit MegaConnection(const MegaSettings& settings, Manner manner = Manner::kTalk);
  // Stops the coils, and waits briefly for the Mega to confirm it.
  ~MegaConnection();

  // Waits until link().connected(), which a latched fault does not prevent. Throws RigFault if
  // the port cannot be used, stays silent or has the wrong firmware. Returns early if `give_up`.
  void Connect(const std::function<bool()>& give_up = {});

  // Sends what the link has to say now. Call it after commanding the link.
  void Flush();

  // Flushes, then runs io() until `done` or the timeout. Returns done().
  bool RunUntil(const std::function<bool()>& done, double timeout_s);

  MegaLink& link();
  boost::asio::io_context& io();
  [[nodiscard]] const std::string& port() const;  // The last one that was tried.
  [[nodiscard]] int open_attempts() const;

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace tiltd
