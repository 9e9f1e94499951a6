// Any bytes are refused, or give events that can be summarised.
#include <sys/mman.h>

#include <cstdlib>
#include <string>

#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/log/summary.hpp"
#include "planner/base/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace tiltd;
  const Descriptor file(memfd_create("events", 0));
  if (!file.WriteAll({data, size})) std::abort();
  try {
    RunSummary summary;
    ReadRunLog("/proc/self/fd/" + std::to_string(file.get()),
               [&](const Event& event) { summary.Add(event); });
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
