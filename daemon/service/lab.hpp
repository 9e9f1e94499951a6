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
  // Ends the run or the loan, and holds the queue. Returns once the Mega has reported zero
  // current, or throws. With an id, only if that run is the one under way.
  void Stop(const std::optional<std::string>& id);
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
  void TendIdleRig(const RigSettings& rig);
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
  void RunErrand(std::unique_lock<std::mutex>& lock, std::function<void()> errand);

  RunsFolder& runs_;
  std::function<RigSettings()> read_rig_;
  RunControls controls_;
  LiveBuffer live_;
  CoilMonitor coils_;
  RigKeeper keeper_;  // The rig's thread alone uses it.
  std::atomic<std::uint64_t> rounds_ = 0;

  std::mutex notes_;  // Keeps a job's note on the disk in step with the queue.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  LabState state_;
  std::deque<std::packaged_task<void()>> errands_;  // For the rig's thread, ahead of any run.
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace tiltd
