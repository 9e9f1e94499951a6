// One of tiltd's own commands, run for the page as a child process. Whatever it does, it cannot
// delay or crash a run.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <semaphore>
#include <string>
#include <thread>
#include <vector>

#include "planner/base/json.hpp"

namespace tiltd {

// A new folder that only this user can enter, and that goes with its last owner.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] std::filesystem::path operator/(std::string_view name) const {
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

using TaskSlots = std::counting_semaphore<>;

struct TaskSetup {
  std::shared_ptr<const ScratchFolder> folder;
  std::string name;                    // Unique within the folder.
  std::vector<std::string> arguments;  // After "tiltd". --json is added.
  // If set, it waits for one of these and then runs at low priority.
  TaskSlots* slots = nullptr;
  std::function<bool()> must_stop;  // Once true, it is interrupted as by Ctrl-C.
  std::shared_ptr<void> held;       // Let go once the process has ended.
};

struct TaskReport {
  std::string_view state = "waiting";  // Then "working", and "done" or "failed".
  std::optional<int> exit_status;
  std::string messages;  // What it has said so far.
  Json result;           // What it printed, or null.

  [[nodiscard]] bool is_done() const { return state == "done"; }
  [[nodiscard]] bool has_ended() const { return is_done() || state == "failed"; }
};

Json TaskJson(const TaskReport& report);

// Destroying it ends the process.
class Task {
 public:
  explicit Task(TaskSetup setup);

  [[nodiscard]] TaskReport Report() const;
  [[nodiscard]] const ScratchFolder& folder() const { return *setup_.folder; }

 private:
  void Run(const std::stop_token& cancelled);
  // Returns the exit status.
  int Supervise(const std::stop_token& cancelled);
  void NoteEnding(std::string why);

  TaskSetup setup_;
  mutable std::mutex mutex_;
  bool has_started_ = false;
  std::optional<int> exit_status_;
  std::string ending_;  // Why it was cut short.
  std::jthread thread_;
};

}  // namespace tiltd
