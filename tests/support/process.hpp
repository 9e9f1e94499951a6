// Runs programs as a user would.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tests/support/paths.hpp"

namespace tiltd {

struct Finished {
  int status = -1;  // The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
};

// A child in an empty folder, which is also its home, so that it finds no rig file or service.
// It is killed if it outlives this object.
class Process {
 public:
  // `environment` holds further NAME=VALUE settings.
  explicit Process(const std::vector<std::string>& command,
                   const std::vector<std::string>& environment = {}, const std::string& input = "");
  ~Process();

  void Signal(int number) const;
  Finished Wait();
  [[nodiscard]] int pid() const { return pid_; }
  // What it has written so far.
  [[nodiscard]] std::string Out() const;
  [[nodiscard]] std::string Err() const;

 private:
  TemporaryFolder home_;
  int pid_ = -1;
};

// The command line of build/tiltd with these arguments.
std::vector<std::string> Tiltd(std::vector<std::string> arguments);
Finished RunTiltd(std::vector<std::string> arguments, const std::string& input = "");

// Polls until `done`, and gives up with false after a time that only a hang would reach.
bool Eventually(const std::function<bool()>& done, double patience_s = 120);

}  // namespace tiltd
