// How quickly a large shape is read, and hostile input refused.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>

#include "planner/files/shapes/shape_file.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/hostile_inputs.hpp"

namespace tiltd {
namespace {

void ReadMillionTiles(benchmark::State& state, const char* cell) {
  std::string text;
  for (int index = 1; index <= 1'000'000; ++index) {
    text.append(cell).append(index % 1000 == 0 ? "\n" : "");
  }
  while (state.KeepRunning()) benchmark::DoNotOptimize(ParseShape(text, "square"));
}
BENCHMARK_CAPTURE(ReadMillionTiles, drawing, "#")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ReadMillionTiles, csv, "1,")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ReadMillionTiles, matlab, "   1.0000000e+00")->Unit(benchmark::kMillisecond);

// The time includes making the input and sending it through a pipe.
void RefuseHostileInput(benchmark::State& state) {
  const std::vector<HostileInput> inputs = HostileInputs();
  double slowest_s = 0;
  bool all_refused = true;
  while (state.KeepRunning()) {
    for (const HostileInput& input : inputs) {
      const auto feed = [&] {
        all_refused &= FeedUnderMemoryCap(input.source, input.reader).status == 2;
      };
      slowest_s = std::max(slowest_s, BestSeconds(2, feed));
    }
  }
  ReportRow({"Refusing oversized, deep or endless input in 1 GiB", "1 s",
             fmt::format("{:.2f} s, the slowest of {}", slowest_s, inputs.size()),
             all_refused && slowest_s <= 1});
}
BENCHMARK(RefuseHostileInput)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
