// Everything that the service knows of the present moment.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "daemon/service/lab/idle_rig.hpp"
#include "daemon/service/lab/jobs.hpp"
#include "drivers/rig/coil_report.hpp"

namespace tiltd {

struct FieldSession;

// The run under way, or the last one.
struct CurrentRun {
  Job job;         // Its `trials` fall as they finish.
  std::string id;  // The job's or, in a study, its point's.
  bool is_virtual = false;
  std::shared_ptr<const FieldSession> field;  // If it is no run of trials, but a field.
  std::size_t point = 0;                      // In a study.
  std::shared_ptr<const Plan> plan;           // Null until the run has passed its checks.
  std::string served_settings;                // The service's rig, as it was when the run began.
  bool has_connected = false;
  bool is_holding = false;     // As RunControls::holding.
  bool is_restarting = false;  // It is being stopped only to go on with new settings.
  bool awaits_go_ahead = false;
  std::optional<Waiting> waiting;
  // Also known where the log could not take it. Empty while the run is under way.
  std::optional<RunFinished> finish;
  bool can_resume = false;       // It has ended with trials left, and its log is still there.
  bool rig_had_trouble = false;  // Since it ended.
  bool fault_is_over = false;    // It has been cleared, or the rig has come back by itself.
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
  std::int64_t alerts = 0;           // How many there have been,
  std::string_view last_alert;       // and the last one's kind.

  [[nodiscard]] bool IsRunning() const { return run && !run->finish; }
  [[nodiscard]] bool IsVirtual() const { return IsRunning() ? run->is_virtual : rig->is_virtual(); }
  // The virtual rig exists only during a run.
  [[nodiscard]] bool HasCoils() const { return IsRunning() || !borrower.empty() || !IsVirtual(); }
  [[nodiscard]] bool IsSafeToTouch() const {
    return !HasCoils() || coils.state == DriveState::kOff;
  }
  // These two take a run's id or its study's.
  [[nodiscard]] bool IsLatest(const std::string& id) const {
    return run && (run->id == id || run->job.id == id);
  }
  [[nodiscard]] bool IsActive(const std::string& id) const { return IsLatest(id) && IsRunning(); }
  [[nodiscard]] const Job* Queued(const std::string& id) const;
  [[nodiscard]] bool HasHeldJobs() const;
  // The last run ended in a fault, and nobody has dealt with that yet.
  [[nodiscard]] bool HasOpenFault() const;
  // A fault has to be cleared. The virtual rig shows one as a real rig would.
  [[nodiscard]] bool IsLatched() const;
  [[nodiscard]] bool IsLoading() const;
};

}  // namespace tiltd
