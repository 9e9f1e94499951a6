// The firmware's size and worst loop time, and what emulating it costs.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <ctime>

#include "planner/base/random.hpp"
#include "tests/bench/table.hpp"
#include "tests/firmware/wired_mega.hpp"

namespace tiltd {
namespace {

// With every sensor fitted, and a new command past the limits with every camera frame.
double LongestLoop_s(DriverMode mode) {
  MegaSettings settings = InMode(mode);
  settings.limits.total_current_A = 6;
  settings.sensors.thermistors.fill(true);
  settings.sensors.current_sensors.fill(true);
  WiredMega rig(settings);
  rig.Push({1});
  Random random(1);
  for (int frame = 0; frame < 1200; ++frame) {
    CoilCurrents currents_A{};
    for (double& current_A : currents_A) current_A = random.Uniform(-3, 3);
    rig.link.SetCurrents(currents_A);
    rig.step_s = random.Uniform(0.001, 0.003);
    rig.Run(1.0 / 60);
  }
  return rig.bench.mega().longest_awake_s();
}

double EmulationShare() {
  constexpr double kSpan_s = 30;
  WiredMega rig;
  rig.step_s = 1.0 / 240;
  rig.Push({2});
  const std::clock_t start = std::clock();
  rig.Run(kSpan_s);
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / kSpan_s;
}

void FirmwareFigures(benchmark::State& state) {
  while (state.KeepRunning()) {
    const std::size_t size = FirmwareImage().size();
    ReportRow({"Firmware size", "fits the Mega's 248 KiB", fmt::format("{} bytes", size),
               size <= 248 * 1024UL});
    const double loop_s =
        std::max(LongestLoop_s(DriverMode::kPulses), LongestLoop_s(DriverMode::kPackets));
    ReportRow({"Firmware, worst loop (virtual)", "within its 5 ms tick",
               fmt::format("{:.2f} ms", loop_s * 1000), loop_s < 0.005});
    const double share = EmulationShare();
    ReportRow({"Emulated electronics", "2% of real time", fmt::format("{:.2f}%", share * 100),
               share < 0.02});
  }
}
BENCHMARK(FirmwareFigures)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace tiltd
