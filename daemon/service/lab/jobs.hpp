// Runs and studies that wait their turn. Each has its directory already, with hidden files in it,
// so that the queue survives a crash.
#pragma once

#include <string>
#include <vector>

#include "daemon/service/lab/pace.hpp"
#include "daemon/service/study_digest.hpp"
#include "daemon/trial/loop/run.hpp"

namespace tiltd {

struct Job {
  std::string id;
  std::string plan_name;
  int trials = 0;                             // Still to be run.
  bool resume = false;                        // It has begun before.
  std::shared_ptr<const RunRequest> request;  // Of a run that has not begun.
  std::shared_ptr<const Sweep> sweep;         // Of a study.

  bool held = false;        // Nothing starts by itself after a stop, a fault or a crash.
  bool broken = false;      // A fault has put it back in the queue.
  bool has_waited = false;  // It did not start as soon as it was asked for.
  std::int64_t place = 0;   // Rises along the queue.
  Pace pace;
  bool is_unbroken = false;  // A study that has gone from point to point without a halt.
};

// For the trials that a run or a study has left, if it has begun.
std::optional<Job> ResumingJob(RunsFolder& runs, const std::string& id);

// These make the job's directory.
Job NewRunJob(RunsFolder& runs, const RunRequest& request, const std::string& plan_name);
Job NewSweepJob(RunsFolder& runs, const Sweep& sweep);

// Writes the hidden files.
void SaveJob(RunsFolder& runs, const Job& job);
// Only the place. If that fails, a crash merely loses the queue's order.
void SavePlace(RunsFolder& runs, const Job& job);

// Removes the hidden files, and the directory too if the job never began.
void ForgetJob(RunsFolder& runs, const std::string& id);

// Marks every run whose process died as interrupted. Returns the jobs that were left, all held.
std::vector<Job> RecoverJobs(RunsFolder& runs);

}  // namespace tiltd
