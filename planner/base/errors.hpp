// The failures that end a command, one type per exit status.
#pragma once

#include <stdexcept>
#include <string>

namespace tiltd {

enum class ExitStatus { kGood = 0, kBadResult = 1, kBadInput = 2, kNoPlan = 3, kRigFault = 4 };

// Where a piece of input came from. Line 0 means the file as a whole.
struct Origin {
  std::string file;
  int line = 0;
};

// Bad input or usage. The message gives the cause, then the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Origin& origin, const std::string& message)
      : std::runtime_error(origin.file +
                           (origin.line > 0 ? ":" + std::to_string(origin.line) : "") + ": " +
                           message) {}
};

// No plan exists, or none was found.
class NoPlanError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The rig is absent, silent or has tripped.
class RigFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace tiltd
