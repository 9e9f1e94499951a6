// Owns the rig, and runs the queue on it from a thread of its own. lab.cpp has that thread,
// lab_queue.cpp what waits, lab_running.cpp one job, lab_field.cpp fields, and lab_control.cpp what
// interrupts them.
#pragma once

#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

#include "daemon/service/lab/heat_history.hpp"
#include "daemon/service/lab/lab_state.hpp"
#include "daemon/trial/log/alerts.hpp"
#include "daemon/trial/loop/go_ahead.hpp"

namespace tiltd {

struct FieldRequest;
struct LiveFieldRequest;

struct Submitted {
  std::string id;
  std::optional<std::string> warning;  // The disk will not hold it.
};

// How a run that has begun before will go on, by the rig file as it reads now.
struct Resumption {
  std::string id;
  std::vector<SettingChange> changes;
  std::string error;  // Why it will end in a fault instead.
};

// A stop that has been asked for, and that the Mega has yet to confirm.
struct PendingStop {
  std::chrono::steady_clock::time_point deadline;
  bool is_for_one_run = false;
  bool borrower_has_other_rig = false;  // Then the service cannot see its coils.
  bool work_has_ended = false;          // The run or the loan.
};

// For any thread. What cannot be done now throws RigFault, and what is wrong InputError.
// The control loop never takes the lock, and nobody holds it while using the disk or the rig.
class Lab {
 public:
  // `read_rig` is called afresh for each run and after each loan.
  Lab(RunsFolder& runs, std::function<RigSettings()> read_rig);
  ~Lab() { Close(); }

  // Stops the run under way, which then waits in the queue for the service's next start.
  void Close();

  [[nodiscard]] LabState State() const;
  [[nodiscard]] const HeatHistory& heat() const { return heat_; }
  RigSettings RereadRig();

  Submitted Submit(const RunRequest& request);
  Submitted SubmitSweep(const RunRequest& request, const std::vector<SweepAxis>& axes);
  // These two return false if that job is not waiting. Positions count from 0.
  bool Withdraw(const std::string& id);
  bool MoveInQueue(const std::string& id, std::size_t position);

  // These two start at once, or throw.
  std::shared_ptr<FieldSession> StartProgram(const FieldRequest& request);
  std::shared_ptr<FieldSession> StartLiveField(const LiveFieldRequest& request);
  // Null unless it is the latest field.
  [[nodiscard]] std::shared_ptr<FieldSession> LiveFieldNamed(const std::string& id) const;

  // A borrower or a field cannot be paused: then this holds back runs, and throws.
  void Pause();
  // Ends a pause and releases the queue, or refuses while the rig has a fault. If the rig has
  // changed under a paused run, that run begins its trial again on the new settings.
  std::vector<Resumption> Resume();
  // Takes off the queue what a fault or a crash has put there.
  void SkipBrokenRuns();
  // Queues the trials that a run or a study left undone, and releases nothing else.
  std::vector<Resumption> ResumeRun(const std::string& id);
  // Tells the run or the borrower to end, holds the queue, and returns at once. With an id, it
  // does nothing and returns nothing unless that run is the one under way.
  std::optional<PendingStop> BeginStop(const std::optional<std::string>& id);
  // True once the Mega has reported zero current. Throws if it is too late to expect that.
  bool IsStopConfirmed(PendingStop& stop) const;
  void ClearFault();
  void GiveGoAhead();

  // Returns once the port and the camera are free.
  void Lend(const std::string& borrower, bool drives_real_coils);
  [[nodiscard]] bool IsLoanRecalled() const;
  void TakeBack();

  // Takes the control loop's newest view, the heat and the time into the state. From one thread.
  void Sample();
  // Rises for as long as the rig's thread is alive.
  [[nodiscard]] std::uint64_t Heartbeats() const { return rounds_ + live_.offers(); }

 private:
  void Work();
  void PollIdleRig(const RigSettings& rig);
  void RaiseAlert(const Alert& alert, const std::filesystem::path& directory = {});

  // Checking a request takes time, and a stop that comes meanwhile must count. So each request
  // first notes `stops`, the number of stops so far.
  [[nodiscard]] std::int64_t Stops() const;
  void Enqueue(Job job, std::int64_t stops);
  void RequireRoomFor(const RunRequest& request) const;

  void RunJob(const Job& job);
  RunFinished Execute(const Job& job);
  void SettleJob(const Job& job, const RunFinished& finish);
  void OnEvent(const Event& event);

  void StartField(const std::shared_ptr<FieldSession>& field, bool keeps_log, std::int64_t stops);
  void PlayOnRig(FieldSession& field, const std::optional<CurrentRun>& before);

  // Nothing for a study whose next point has not begun.
  std::optional<PreparedResume> PrepareJobResume(const std::string& id, const RigSettings& served);

  // These need the lock.
  [[nodiscard]] LabState Snapshot() const;
  [[nodiscard]] bool HasWork() const;
  void HoldQueue();
  void RequireIdle() const;
  void RequireNoStopSince(std::int64_t stops) const;
  void RequireFreeForField() const;
  void RunOnRigThread(std::unique_lock<std::mutex>& lock, std::function<void()> task);

  RunsFolder& runs_;
  std::function<RigSettings()> read_rig_;
  RunControls controls_;
  RemoteGoAhead go_ahead_;
  LiveBuffer live_;
  CoilMonitor coils_;
  HeatHistory heat_;
  IdleRig idle_rig_;  // The rig's thread alone uses it.
  std::atomic<std::uint64_t> rounds_ = 0;
  double sampled_s_ = 0;

  std::mutex job_files_;  // Keeps a job's files on the disk in step with the queue.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  LabState state_;
  AlertWatch alerts_;
  std::shared_ptr<FieldSession> last_field_;
  std::int64_t stops_ = 0;
  std::int64_t last_place_ = 0;                       // Under job_files_.
  std::deque<std::packaged_task<void()>> rig_tasks_;  // For the rig's thread, ahead of any run.
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace tiltd
