// How true a rotating field is, and how soon a live one ends, by the virtual coils' true currents.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "daemon/field/live_field.hpp"
#include "tests/bench/table.hpp"
#include "tests/daemon/field/watched_field.hpp"

namespace tiltd {
namespace {

struct Spread {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void Add(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  [[nodiscard]] std::string Percent() const {
    return fmt::format("{:.1f} to {:.1f}%", 100 * least, 100 * most);
  }
};

struct WaveFigures {
  Spread amplitude;  // Of each side coil, over that asked for.
  Spread strength;   // Of the field at each moment, likewise.
  double worst_phase_rad = 0;
};

WaveFigures MeasureRotation(double hz, const std::vector<std::string>& settings) {
  WaveFigures figures;
  for (const double mT : {2.0, 3.5, 5.0, 7.0}) {
    const PreparedField field = PrepareSegments(
        fmt::format("{{seconds: 3.6, rotate: {{plane: xy, mT: {}, hz: {}}}}}", mT, hz), settings);
    WatchedField watched(field.rig);
    PlayField(field, "", watched.Hooks());
    const std::vector<TrueCoils> trace = watched.Between(0.5, 3.5);
    const Waveform asked = DriveModel(field.rig.mega, field.rig.field, field.rig.calibration)
                               .CurrentsFor(field.program.segments[0]);
    for (const int coil : {kX1, kX2, kY1, kY2}) {
      const std::complex<double> ratio = WaveIn(trace, coil, hz) / asked.swing_A[coil];
      figures.amplitude.Add(std::abs(ratio));
      figures.worst_phase_rad = std::max(figures.worst_phase_rad, std::abs(std::arg(ratio)));
    }
    for (const TrueCoils& coils : trace) {
      const CoilCurrents& true_A = coils.currents_A;
      figures.strength.Add(std::hypot(true_A[kX2] - true_A[kX1], true_A[kY2] - true_A[kY1]) / 2 /
                           std::abs(asked.swing_A[kX1]));
    }
  }
  return figures;
}

// From the last line until the drive ends.
Spread MeasureSilence_s(const std::string& mode) {
  constexpr int kSilences = 6;
  Spread off_s;
  for (int silence = 0; silence < kSilences; ++silence) {
    LiveField live(PrepareSegments("{seconds: 1, rest: true}", {mode}).rig);
    WatchedField watched(live.rig());
    int driven_ticks = 0;
    double last_set_s = 0;
    watched.rig->on_tick = [&] {
      driven_ticks += watched.rig->trace.back().is_driven ? 1 : 0;
      if (driven_ticks <= silence) {
        live.Set("uniform_mT: [5, 5, 2]", {"script"});
        last_set_s = watched.rig->Now();
      }
      if (watched.rig->Now() > last_set_s + 2 * kLiveHold_s) live.End();
    };
    PlayLiveField(live, "", false, watched.Hooks());
    off_s.Add(watched.LastDriven_s() - last_set_s);
  }
  return off_s;
}

void FieldFigures(benchmark::State& state) {
  while (state.KeepRunning()) {
    for (const std::string name : {"rc", "packet"}) {
      const std::string mode = "board.drivers.mode=" + name;
      for (const double hz : {2.0, 5.0}) {
        const WaveFigures wave = MeasureRotation(hz, {mode});
        const WaveFigures lagging = MeasureRotation(hz, {mode, "field.inductance_H=0.0001"});
        ReportRow(
            {fmt::format("Amplitude at {} Hz, {} (virtual)", hz, name), "within 5%",
             fmt::format("{} (lag ignored: {}); each moment {}; phase within {:.1f}°",
                         wave.amplitude.Percent(), lagging.amplitude.Percent(),
                         wave.strength.Percent(), wave.worst_phase_rad * 180 / std::numbers::pi),
             wave.amplitude.least >= 0.95 && wave.amplitude.most <= 1.05});
      }
      const Spread off_s = MeasureSilence_s(mode);
      ReportRow({fmt::format("Live field off after silence, {} (virtual)", name),
                 fmt::format("{} s", kLiveOffWithin_s),
                 fmt::format("{:.3f} to {:.3f} s", off_s.least, off_s.most),
                 off_s.most <= kLiveOffWithin_s});
    }
  }
}
BENCHMARK(FieldFigures)->Iterations(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace tiltd
