// Real-time scheduling for the calling thread, where the system permits it.
#pragma once

namespace tiltd {

class RealTimePriority {
 public:
  explicit RealTimePriority(int priority);
  RealTimePriority(const RealTimePriority&) = delete;
  RealTimePriority& operator=(const RealTimePriority&) = delete;
  ~RealTimePriority();

  [[nodiscard]] bool granted() const { return granted_; }

 private:
  bool granted_;
};

// Keeps the pages that the process has mapped in memory. Returns whether that was permitted.
bool LockMemory();

}  // namespace tiltd
