// Owns the rig, and runs the queue on it from a thread of its own.
#pragma once

#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

#include "daemon/service/lab_state.hpp"

namespace tiltd {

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
  RigSettings RereadRig();

  // Returns the new run's id.
  std::string Submit(const RunRequest& request);
  // False if that run is not waiting.
  bool Withdraw(const std::string& id);

  // A borrower cannot be paused: then this holds back runs, and throws.
  void Pause();
  // Ends a pause and releases the queue. If the rig has changed under a paused run, that run
  // begins its trial again on the new settings.
  std::vector<Resumption> Resume();
  // Queues the trials that a run left undone, and releases nothing else.
  std::vector<Resumption> ResumeRun(const std::string& id);
  // Tells the run or the borrower to end, holds the queue, and returns at once. With an id, it
  // does nothing and returns nothing unless that run is the one under way.
  std::optional<PendingStop> BeginStop(const std::optional<std::string>& id);
  // True once the Mega has reported zero current. Throws if it is too late to expect that.
  bool IsStopConfirmed(PendingStop& stop) const;
  void ClearFault();

  // Returns once the port and the camera are free.
  void Lend(const std::string& borrower, bool drives_real_coils);
  void TakeBack();

  // Takes the control loop's newest view into the state. From one thread only.
  void SampleView();
  // Rises for as long as the rig's thread is alive.
  [[nodiscard]] std::uint64_t Heartbeats() const { return rounds_ + live_.offers(); }

 private:
  void Work();
  void PollIdleRig(const RigSettings& rig);
  void RunJob(const Job& job);
  RunFinished Execute(const Job& job);
  [[nodiscard]] PreparedResume PrepareJobResume(const std::string& id,
                                                const RigSettings& served) const;
  void OnEvent(const Event& event);
  void Enqueue(Job job);
  // These need the lock.
  [[nodiscard]] LabState Snapshot() const;
  [[nodiscard]] bool HasWork() const;
  void HoldQueue();
  void RequireIdle() const;
  void RunOnRigThread(std::unique_lock<std::mutex>& lock, std::function<void()> task);

  RunsFolder& runs_;
  std::function<RigSettings()> read_rig_;
  RunControls controls_;
  LiveBuffer live_;
  CoilMonitor coils_;
  IdleRig idle_rig_;  // The rig's thread alone uses it.
  std::atomic<std::uint64_t> rounds_ = 0;

  std::mutex job_files_;  // Keeps a job's file on the disk in step with the queue.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  LabState state_;
  std::deque<std::packaged_task<void()>> rig_tasks_;  // For the rig's thread, ahead of any run.
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace tiltd
