#include "drivers/rig/real_time.hpp"

#include <sched.h>
#include <sys/mman.h>

namespace tiltd {
namespace {

// Threads that are started later, such as an encoder's, must not inherit the priority.
bool SetScheduling(int policy, int priority) {
  const sched_param parameters{priority};
  return sched_setscheduler(0, policy | SCHED_RESET_ON_FORK, &parameters) == 0;
}

}  // namespace

RealTimePriority::RealTimePriority(int priority) : granted_(SetScheduling(SCHED_FIFO, priority)) {}

RealTimePriority::~RealTimePriority() {
  if (granted_) SetScheduling(SCHED_OTHER, 0);
}

// Not MCL_FUTURE: under a finite limit that would make later allocations fail.
bool LockMemory() { return mlockall(MCL_CURRENT | MCL_ONFAULT) == 0; }

}  // namespace tiltd
