#include "tests/bench/table.hpp"

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <vector>

namespace tiltd {
namespace {

std::vector<TargetRow>& TargetRows() {
  static std::vector<TargetRow> rows;
  return rows;
}

}  // namespace

void ReportRow(TargetRow row) {
  std::erase_if(TargetRows(), [&](const TargetRow& old) { return old.what == row.what; });
  TargetRows().push_back(std::move(row));
}

double BestSeconds(int repeats, const std::function<void()>& work) {
  double best_s = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    best_s = std::min(best_s, took.count());
  }
  return best_s;
}

}  // namespace tiltd

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  fmt::print("\n| What | Target | Measured | |\n|---|---|---|---|\n");
  for (const tiltd::TargetRow& row : tiltd::TargetRows()) {
    fmt::print("| {} | {} | {} | {} |\n", row.what, row.target, row.measured,
               row.met ? "met" : "MISSED");
  }
  return 0;
}
