// Feeds a live field from the lines of standard input.
#pragma once

#include <optional>
#include <string>
#include <thread>

#include "daemon/field/live_field.hpp"

namespace tiltd {

// Reads on a thread of its own. The end of the input, or a bad line, ends the field.
class LiveInput {
 public:
  explicit LiveInput(LiveField& live);

  // Stops reading. Returns what was wrong with a line, if anything was.
  std::optional<std::string> Finish();

 private:
  void Read(const std::stop_token& finishing);
  void TakeLine(const std::string& bytes);

  LiveField& live_;
  Origin origin_;
  bool has_warned_ = false;
  std::optional<std::string> complaint_;
  std::jthread reader_;
};

}  // namespace tiltd
