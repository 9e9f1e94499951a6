// Runs that wait their turn. Each has its directory already, with a hidden file in it, so
// that the queue survives a crash.
#pragma once

#include <string>
#include <vector>

#include "daemon/service/runs_folder.hpp"
#include "daemon/trial/loop/run.hpp"

namespace tiltd {

struct Job {
  std::string id;
  std::string plan_name;
  int trials = 0;       // Still to be run.
  bool resume = false;  // The run has begun before.
  bool held = false;    // Nothing starts by itself after a stop, a fault or a crash.
};

Job ResumingJob(const RunSummary& run);

Job SaveNewJob(const RunsFolder& runs, const RunRequest& request, const std::string& plan_name);
Job SaveResumingJob(const RunsFolder& runs, const RunSummary& run);

RunRequest LoadJobRequest(const RunsFolder& runs, const std::string& id);

// Removes the hidden file, and the directory too if the run never began.
void ForgetJob(const RunsFolder& runs, const std::string& id);

// Marks every run whose process died as interrupted. Returns the jobs that were left, all held.
std::vector<Job> RecoverJobs(RunsFolder& runs);

}  // namespace tiltd
