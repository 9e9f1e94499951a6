// Keeps calls that may block on a hung device off the rig's thread.
#pragma once

#include <chrono>
#include <future>
#include <thread>
#include <utility>

namespace tiltd {

// Unlike std::async's, this future can be dropped without waiting. So `work` must own its data.
template <typename Work>
auto InBackground(Work work) {
  std::packaged_task<decltype(work())()> task(std::move(work));
  auto result = task.get_future();
  std::thread(std::move(task)).detach();
  return result;
}

template <typename Result>
bool EndsWithin(const std::future<Result>& work, double patience_s) {
  return work.wait_for(std::chrono::duration<double>(patience_s)) == std::future_status::ready;
}

}  // namespace tiltd
