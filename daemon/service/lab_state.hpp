// Everything that the service knows of the present moment.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "daemon/service/idle_rig.hpp"
#include "daemon/service/jobs.hpp"
#include "drivers/rig/coil_report.hpp"

namespace tiltd {

// The run under way, or the last one.
struct CurrentRun {
  Job job;
  bool is_virtual = false;
  std::shared_ptr<const Plan> plan;  // Null until the run has passed its checks.
  std::string served_settings;       // The service's rig, as it was when the run began.
  bool is_holding = false;           // As RunControls::holding.
  bool is_restarting = false;        // It is being stopped only to go on with new settings.
  std::optional<Waiting> waiting;
  // Also known where the log could not take it. Empty while the run is under way.
  std::optional<RunFinished> finish;
};

// Since the service started.
struct LabCounts {
  Tally trials;
  std::map<std::string, int> causes;
  std::map<std::string_view, std::int64_t> verdicts;
  double step_seconds = 0;
};

struct LabState {
  std::shared_ptr<const RigSettings> rig;
  RigCondition condition;  // Of the idle rig.
  CoilReport coils;
  std::shared_ptr<const LiveView> view = std::make_shared<LiveView>();
  std::int64_t view_sequence = 0;
  std::deque<Job> queue;
  std::optional<CurrentRun> run;
  bool paused = false;
  std::string borrower;  // The command that has the rig on loan.
  bool loan_recalled = false;
  bool borrower_drives_real_coils = false;
  std::map<bool, LabCounts> counts;  // By whether the rig was virtual.

  [[nodiscard]] bool IsRunning() const { return run && !run->finish; }
  [[nodiscard]] bool IsVirtual() const { return IsRunning() ? run->is_virtual : rig->is_virtual(); }
  // The virtual rig exists only during a run.
  [[nodiscard]] bool HasCoils() const { return IsRunning() || !borrower.empty() || !IsVirtual(); }
  [[nodiscard]] bool IsSafeToTouch() const {
    return !HasCoils() || coils.state == DriveState::kOff;
  }
  [[nodiscard]] bool IsLatest(const std::string& id) const { return run && run->job.id == id; }
  [[nodiscard]] bool IsActive(const std::string& id) const { return IsLatest(id) && IsRunning(); }
  [[nodiscard]] bool IsQueued(const std::string& id) const;
  [[nodiscard]] bool HasHeldJobs() const;
};

struct Activity {
  std::string_view state;  // One of kStateNames.
  std::string message;
};

inline constexpr std::array<std::string_view, 7> kStateNames = {
    "idle", "running", "waiting", "cooling", "paused", "lent", "fault"};

Activity ActivityOf(const LabState& lab);

// "off", "armed", "unconfirmed", or "none" while the virtual rig does not run.
std::string_view CoilStateName(const LabState& lab);
// The same for people, as a clause.
std::string DescribeCoils(const LabState& lab);

}  // namespace tiltd
