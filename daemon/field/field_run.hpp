// Plays a field program, or a live field, on one rig, recorded in one directory.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "daemon/field/forecast.hpp"
#include "daemon/trial/log/events.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

class CoilMonitor;
class LiveBuffer;
class LiveField;
class RigSession;

struct FieldRequest {
  std::string program_text;
  std::string program_file;            // For messages, and the name of a program that has none.
  std::vector<std::string> overrides;  // KEY=VALUE, on top of the rig's settings.
  bool record = false;
};

// A request that has been read, and that the rig can follow.
struct PreparedField {
  FieldRequest request;
  RigSettings rig;  // With the overrides.
  FieldProgram program;
  std::vector<Waveform> drives;  // One for each segment.
  FieldForecast forecast;
  std::vector<std::string> warnings;
};

// All optional.
struct FieldHooks {
  const std::atomic<bool>* stop = nullptr;  // Set from any thread: coils off at once.
  // Each line of the log once it is written; not on the control thread but for the last.
  std::function<void(const Json&)> on_event;
  LiveBuffer* live = nullptr;
  RigSession* session = nullptr;  // A rig that is open already, in place of the settings' own.
  CoilMonitor* coils = nullptr;
};

struct FieldSummary {
  std::filesystem::path directory;
  bool is_virtual = false;
  RunEnd end = RunEnd::kCompleted;
  std::string message;
  bool coils_off = false;     // The Mega reported zero current at the end.
  double rig_seconds = 0;     // For which the program played, or a live field was set.
  double peak_current_A = 0;  // Worked out from the drives, not measured.
  double longest_gap_s = 0;   // Between two commands to the Mega.
  int dropped_frames = 0;     // Left out of the video, since the encoder was behind.
};

// Touches neither rig nor disk. Throws InputError, which says what is possible.
PreparedField PrepareField(FieldRequest request, RigSettings rig);

// These play on the calling thread. A rig fault ends the log and shows in the summary; InputError
// is thrown only if the directory cannot be started. An empty `directory` keeps no log or video.
FieldSummary PlayField(const PreparedField& field, const std::filesystem::path& directory,
                       const FieldHooks& hooks);
// Stops before the heat or on-time guard would trip. However it ends, `live` has ended too.
FieldSummary PlayLiveField(LiveField& live, const std::filesystem::path& directory, bool record,
                           const FieldHooks& hooks);

// What `tiltd field --json` prints.
Json FieldSummaryJson(const FieldSummary& summary);

ExitStatus StatusOf(const FieldSummary& summary);

}  // namespace tiltd
