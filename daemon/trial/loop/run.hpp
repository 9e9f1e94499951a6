// A run: trials of one plan on one rig, recorded in one directory.
#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/log/summary.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/errors.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

class CoilMonitor;
class GoAhead;
class LiveBuffer;
class RigSession;

inline constexpr int kMaxTrials = 1'000'000;
inline constexpr double kShortestOpenLoop_s = 0.001;
inline constexpr double kLongestOpenLoop_s = 3600;

// Plain text and numbers, so that it can also be sent to the service.
struct RunRequest {
  std::string plan_text;
  std::string plan_file;               // For messages, and the name of a plan that has none.
  std::vector<std::string> overrides;  // KEY=VALUE, on top of the rig's settings.
  int trials = 1;
  std::optional<double> open_loop_s;
  std::uint64_t seed = 0;
  std::vector<std::string> faults;
  Tags tags;
  bool record = false;
  std::optional<TileKind> tile_kind;  // In place of the plan's own.
  std::string notes;
};

// Set from any thread.
struct RunControls {
  std::atomic<bool> stop = false;   // Coils off at once; the trial under way does not count.
  std::atomic<bool> pause = false;  // Coils off after this step, for as long as it is set.
  // Set by the run while it is disarmed, and will look at `pause` before it arms again.
  std::atomic<bool> holding = false;
};

// All optional.
struct RunHooks {
  RunControls* controls = nullptr;
  EventHandler on_event;  // Once the event is written; not on the control thread but for the last.
  LiveBuffer* live = nullptr;
  RigSession* session = nullptr;  // A rig that is open already, in place of the settings' own.
  CoilMonitor* coils = nullptr;
  GoAhead* go_ahead = nullptr;  // For control.go_ahead. Without it, Enter on standard input.
};

// A request that has been read and checked.
struct PreparedRun {
  Plan plan;
  std::string plan_text;
  RigSettings rig;  // With the overrides and faults.
  RunStarted start;
  std::string notes;
};

// From PrepareResume.
struct PreparedResume {
  std::filesystem::path directory;
  PreparedRun run;
  RunResumed event;  // But for its time and its first trial.
};

// These throw InputError.
void CheckOpenLoop(std::optional<double> open_loop_s, const RigSettings& rig);
void RequireTrialsLeft(const RunSummary& summary);

// Touches neither rig nor disk. Throws InputError.
PreparedRun PrepareRun(const RunRequest& request, RigSettings rig);

// Runs on the calling thread. A rig fault ends the log and shows in the summary; InputError is
// thrown only if the directory cannot be started.
RunSummary ExecuteRun(const PreparedRun& run, const std::filesystem::path& directory,
                      const RunHooks& hooks);

// Runs the trials that an earlier run left undone.
RunSummary ResumeRun(const PreparedResume& resume, const RunHooks& hooks);

// Ends the log of a run whose process died. Returns false if it has an end, or is still running.
bool MarkInterrupted(const std::filesystem::path& directory);

// A seed for a request that names none.
std::uint64_t FreshSeed();

}  // namespace tiltd
