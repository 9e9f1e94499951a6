// Runs independent jobs on all cores.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace tiltd {

// Calls job(0) to job(count - 1). Jobs that share nothing give the same results on any machine.
template <class Job>
void RunOnAllCores(int count, Job job) {
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int index = next++; index < count; index = next++) job(index);
  };
  const int cores = std::min(count, static_cast<int>(std::thread::hardware_concurrency()));
  std::vector<std::future<void>> others;
  // Where no thread can be had, the work is left for this one.
  for (int core = 1; core < cores; ++core) {
    others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  }
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace tiltd
