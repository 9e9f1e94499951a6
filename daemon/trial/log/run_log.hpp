// A run's directory, and its append-only log of events.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "daemon/trial/log/events.hpp"
#include "planner/base/descriptor.hpp"

namespace tiltd {

inline constexpr std::string_view kPlanFileName = "plan.yaml";
inline constexpr std::string_view kRigFileName = "rig.yaml";
inline constexpr std::string_view kEventsFileName = "events.jsonl";

using EventHandler = std::function<void(const Event&)>;

// Calls `handle` for each event in order; the first is a RunStarted. `directory` may also be the
// log file itself. A last line that a crash cut short is passed over. Throws InputError.
void ReadRunLog(const std::filesystem::path& directory, const EventHandler& handle);

// Whether a process is writing this log now.
bool IsRunLive(const std::filesystem::path& directory);

// Creates a directory below `parent`, named for the time and the plan.
std::filesystem::path NewRunDirectory(const std::filesystem::path& parent,
                                      std::string_view plan_name);

// The present time as in RunStarted::started_at.
std::string UtcNow();

// Holds the log's lock while it lives.
class RunLogWriter {
 public:
  // Starts a run's directory. Throws InputError rather than overwrite anything.
  static RunLogWriter Create(const std::filesystem::path& directory, std::string_view plan_text,
                             std::string_view rig_text);
  // Opens an earlier run's log to go on with it, and drops a last line that was cut short.
  static RunLogWriter Reopen(const std::filesystem::path& directory);

  // All but steps and waits are on the disk when this returns. Throws RigFault if it cannot write.
  void Append(const Event& event);

  // Whether the log is still where it was opened. Once it is not, only a run's end can be added.
  [[nodiscard]] bool IsInPlace() const;
  void RequireInPlace() const;

 private:
  RunLogWriter(const std::filesystem::path& directory, int open_flags);

  std::filesystem::path path_;
  Descriptor file_;
};

}  // namespace tiltd
