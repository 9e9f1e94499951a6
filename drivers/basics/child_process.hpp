// Another program, started with a list of words. No shell reads them.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace tiltd {

struct ChildSetup {
  std::vector<std::string> words;        // The first is the program, which is looked up on PATH.
  std::vector<std::string> environment;  // NAME=VALUE, on top of this process's own.
  std::filesystem::path folder;          // Empty: this process's own.
  int output = -1;                       // Descriptors for its standard output
  int messages = -1;                     // and error. The default discards them.
  int extra_niceness = 0;
  std::optional<std::uint64_t> largest_file_bytes;
  bool ends_with_thread = false;  // It gets SIGTERM when the thread that started it ends or dies.
};

// It has a process group of its own, so a terminal's Ctrl-C does not reach it.
class ChildProcess {
 public:
  // Copies none of this process's memory, so a control loop is not held up. Throws InputError.
  explicit ChildProcess(const ChildSetup& setup);

  // Never waits. Once it has ended: its exit status, or 128 plus the signal that ended it.
  std::optional<int> Poll();
  // To its whole group.
  void Signal(int number) const;
  [[nodiscard]] double ResidentBytes() const;

 private:
  pid_t id_ = -1;
  std::optional<int> status_;
};

}  // namespace tiltd
