// Follows a served run from outside, and copies it to where the service itself may not write.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "daemon/cli/client/client.hpp"
#include "daemon/service/sweep/sweep.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "planner/base/descriptor.hpp"

namespace tiltd {

// Returns how the run ended, which is "interrupted" if the service did. `meanwhile` is called
// after each line and each quiet spell, and is told which.
RunFinished FollowRun(const ServiceClient& service, const std::string& id,
                      const EventHandler& on_event, const std::function<void(bool)>& meanwhile);

// Creates the directory. Throws InputError if a run cannot be copied there.
void PrepareRunCopy(const std::filesystem::path& directory, std::string_view plan_text);

// These follow it to its end. The first returns whether the run was completed.
bool CopyServedRun(const ServiceClient& service, const std::string& id,
                   const std::filesystem::path& directory);
void CopyServedSweep(const ServiceClient& service, const std::string& id, const Sweep& sweep,
                     const std::filesystem::path& directory);

// A process of its own session, so that the copy is finished even if the terminal is closed.
class RunCopier {
 public:
  explicit RunCopier(const std::function<void()>& copy);

  // Waits for the copy. If it failed, warns and returns false.
  bool Await();

 private:
  pid_t child_ = -1;
  Descriptor outcome_;
};

}  // namespace tiltd
