// The event stream: the single record of a run, which terminal, page, report and replay all read.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "drivers/basics/coils.hpp"
#include "drivers/basics/link_record.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr int kLogFormat = 1;

using Tags = std::map<std::string, std::string>;

// Why a step, and with it its trial, failed.
enum class Cause : std::uint8_t { kNone, kStuck, kWrongBond, kLostTile, kUnexpectedTile, kNoView };
inline constexpr std::array<std::string_view, 6> kCauseNames = {
    "none", "stuck", "wrong bond", "lost tile", "unexpected tile", "no view"};

// kUnseen: the tiles were hidden, so the step has no verdict and its trial cannot go on.
// kUnsure: tiles that turn rest where the tilt model does not vouch for them, and the trial goes
// on.
enum class Verdict : std::uint8_t { kConfirmed, kRescued, kFailed, kUnseen, kUnsure };
inline constexpr std::array<std::string_view, 5> kVerdictNames = {"confirmed", "rescued", "failed",
                                                                  "unseen", "unsure"};

enum class AttemptKind : std::uint8_t {
  kPush,
  kLonger,
  kStronger,
  kWiggle,
  kDetour,
  kSwing,
  kBackOff
};
inline constexpr std::array<std::string_view, 7> kAttemptNames = {
    "push", "longer", "stronger", "wiggle", "detour", "swing", "back off"};

enum class WaitReason : std::uint8_t { kLoading, kCooling, kPaused, kTilting, kView };
inline constexpr std::array<std::string_view, 5> kWaitNames = {"loading", "cooling", "paused",
                                                               "tilting", "view"};

// kInterrupted: the process died, and a later one closed the log.
enum class RunEnd : std::uint8_t { kCompleted, kStopped, kFault, kInterrupted };
inline constexpr std::array<std::string_view, 4> kRunEndNames = {"completed", "stopped", "fault",
                                                                 "interrupted"};

constexpr std::string_view Name(Cause value) { return kCauseNames[static_cast<int>(value)]; }
constexpr std::string_view Name(Verdict value) { return kVerdictNames[static_cast<int>(value)]; }
constexpr std::string_view Name(AttemptKind value) {
  return kAttemptNames[static_cast<int>(value)];
}
constexpr std::string_view Name(WaitReason value) { return kWaitNames[static_cast<int>(value)]; }
constexpr std::string_view Name(RunEnd value) { return kRunEndNames[static_cast<int>(value)]; }

// In cells, with cell centres at whole numbers.
struct LoggedTile {
  double x = 0;
  double y = 0;
  std::optional<Colour> colour;
  std::optional<double> angle_deg;

  bool operator==(const LoggedTile&) const = default;
};

// The first line of every log.
struct RunStarted {
  int format = kLogFormat;
  std::string version;     // Of tiltd.
  std::string started_at;  // ISO 8601, in UTC.
  std::string plan_name;
  int trials = 0;
  int steps = 0;
  int copies = 0;  // 0 for a plan without a target.
  std::uint64_t seed = 0;
  bool is_virtual = false;
  std::optional<double> open_loop_s;
  std::vector<std::string> faults;
  Tags tags;
  bool record = false;
  // The first release logged none of these.
  std::optional<std::vector<std::string>> overrides;  // KEY=VALUE, as given to --set.
  std::optional<std::string> rig_file;                // Empty for the built-in virtual rig.
  std::optional<std::string> rig_from;                // What chose it: RigSettings::chosen_by.
  std::optional<TileKind> tile_kind;                  // In place of the plan's own.
  std::optional<bool> by_outcome;  // Which rule judged its trials. Older logs lack it.
  std::optional<int> number;       // Counts the service's runs in the order in which they began.
  std::optional<std::string> warning;  // Such as that the disk will not hold the run.

  bool operator==(const RunStarted&) const = default;
};

// The values are spelled as in a rig file.
struct SettingChange {
  std::string key;
  std::string from;
  std::string to;

  bool operator==(const SettingChange&) const = default;
};

// A trial that was left unfinished starts again under its old number.
struct RunResumed {
  std::string version;
  std::string started_at;
  int first_trial = 0;
  // Against the settings last in force: the run's rig.yaml with the changes of earlier resumes.
  std::optional<std::vector<SettingChange>> changes;
  std::optional<std::string> rig_file;
  std::optional<std::string> rig_from;
  std::optional<std::string> warning;
  std::optional<bool> by_outcome;  // As in RunStarted, for the trials that follow.

  bool operator==(const RunResumed&) const = default;
};

struct RigConnected {
  std::string firmware;
  int protocol = 0;
  int frame_width_px = 0;
  int frame_height_px = 0;

  bool operator==(const RigConnected&) const = default;
};

// Holds until the next event. Sent again when the cells change.
struct Waiting {
  int trial = 0;
  int step = 0;  // 0 between trials.
  WaitReason reason = WaitReason::kLoading;
  std::string message;
  std::vector<Cell> missing;     // Still need a tile.
  std::vector<Cell> unexpected;  // Hold a tile that must go.
  // While loading:
  std::optional<std::vector<Colour>> colours;  // One for each of `missing`, where colours matter.
  std::optional<bool> go_ahead;  // The board is ready, and only a person's go-ahead is lacking.

  bool operator==(const Waiting&) const = default;
};

struct TrialStarted {
  int trial = 0;

  bool operator==(const TrialStarted&) const = default;
};

// One command to the coils within a step.
struct Attempt {
  AttemptKind kind = AttemptKind::kPush;
  Move move = Move::kUp;
  double gradient_mT_m = 0;
  CoilCurrents currents_A{};  // Per output.
  double duration_s = 0;
  double lean_deg = 0;  // How far the pull is turned from `move`.

  bool operator==(const Attempt&) const = default;
};

// Why a part on the outlet was taken for a new one.
struct Arrival {
  std::optional<std::vector<Cell>> earlier;  // The outlet's tiles before it came, if all were seen.
  bool followed = false;                     // It was seen whole, and then all the way in.
  bool operator==(const Arrival&) const = default;
};

struct StepFinished {
  int trial = 0;
  int step = 0;
  Move move = Move::kUp;
  Verdict verdict = Verdict::kConfirmed;
  Cause cause = Cause::kNone;
  double duration_s = 0;  // Without waits for cooling.
  std::vector<Attempt> attempts;
  std::vector<LoggedTile> observed;          // At the end, without delivered parts on the outlet.
  std::vector<std::vector<Cell>> delivered;  // The parts seen whole on the outlet in this step.
  std::vector<Cell> missing;
  std::vector<Cell> unexpected;
  std::string frame;                        // Of a failed step: a file in the run's directory.
  std::string video;                        // With --record: the file, and in it
  std::optional<std::int64_t> video_frame;  // the frame that the verdict was made on, from 0.

  // Not in the first logs of this format.
  std::optional<std::vector<LoggedTile>> outlet;  // The tiles that `observed` leaves out.
  std::optional<std::vector<Arrival>> arrivals;   // One for each of `delivered`.
  bool operator==(const StepFinished&) const = default;
};

struct TrialFinished {
  int trial = 0;
  bool success = false;
  int rescued_steps = 0;  // A success with none is a first-try success.
  int deliveries = 0;     // Good ones.
  int wrong_deliveries = 0;
  double rig_seconds = 0;
  // A trial can also fail with no failed step, if the plan itself does not succeed.
  int failed_step = 0;
  Cause cause = Cause::kNone;
  std::vector<Cell> missing;
  std::vector<Cell> unexpected;
  // From a frame's time stamp until the command that follows from it is written. Wall clock only.
  std::optional<double> latency_p99_ms;

  bool operator==(const TrialFinished&) const = default;
};

// A trial that was under way has no TrialFinished and is not counted.
struct RunFinished {
  RunEnd end = RunEnd::kCompleted;
  std::string message;
  // After a stop or a fault, whether the Mega reported zero current. No run completes without that.
  std::optional<bool> coils_off;
  std::optional<LinkRecord> link;  // With a fault.
  std::optional<bool> latched;     // The Mega keeps this fault until it is cleared.

  bool operator==(const RunFinished&) const = default;
};

using EventBody = std::variant<RunStarted, RunResumed, RigConnected, Waiting, TrialStarted,
                               StepFinished, TrialFinished, RunFinished>;

struct Event {
  double time_s = 0;  // By the rig's clock, since the run was started or resumed.
  EventBody body;

  bool operator==(const Event&) const = default;
};

}  // namespace tiltd
