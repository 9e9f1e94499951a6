// The table of targets that ./dev bench prints after the benchmarks have run.
#pragma once

#include <functional>
#include <string>

namespace tiltd {

struct TargetRow {
  std::string what;
  std::string target;
  std::string measured;
  bool met = false;
};

// Call from a Google Benchmark. A later row with the same `what` replaces the earlier one.
void ReportRow(TargetRow row);

// The least wall time of `repeats` calls: the one least disturbed by the rest of the machine.
double BestSeconds(int repeats, const std::function<void()>& work);

}  // namespace tiltd
