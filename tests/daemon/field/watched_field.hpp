// Plays fields in this process on the simulated rig, and notes the true currents at every tick.
#pragma once

#include <complex>
#include <numbers>

#include "daemon/commissioning/calibration/plate.hpp"
#include "daemon/field/field_run.hpp"
#include "drivers/rig/rig_session.hpp"
#include "drivers/virtual_rig/simulated_rig.hpp"

namespace tiltd {

// `segments` are the items of the list, with commas between them.
inline PreparedField PrepareSegments(const std::string& segments,
                                     std::vector<std::string> overrides = {},
                                     const RigSettings& rig = {.kind = RigKind::kVirtual}) {
  // No test of the coils needs a large picture.
  overrides.insert(overrides.end(), {"virtual.optics.width_px=96", "virtual.optics.height_px=96"});
  return PrepareField({"format: 1\nsegments: [" + segments + "]\n", "p.yaml", overrides}, rig);
}

struct TrueCoils {
  double time_s = 0;
  CoilCurrents currents_A{};
  bool is_driven = false;
};

class TracedRig : public SimulatedRig {
 public:
  using SimulatedRig::SimulatedRig;

  bool Pump(Frame& frame, double /*timeout_s*/) override {
    const bool has_frame = SimulatedRig::Pump(frame, 0) && !is_blind;
    const Electronics& truth = world().electronics();
    trace.push_back({Now(), truth.currents_A(), truth.drives() != CoilCurrents{}});
    if (on_tick) on_tick();
    return has_frame;
  }

  std::vector<TrueCoils> trace;
  std::function<void()> on_tick;
  bool is_blind = false;
};

struct WatchedField {
  explicit WatchedField(const RigSettings& settings)
      : rig(new TracedRig({settings.mega, settings.virtual_rig.settings(), 1}, CalibrationPlate())),
        session(std::unique_ptr<Rig>(rig)) {}

  FieldHooks Hooks() {
    return {&stop, [this](const Json& event) { events.push_back(event); }, nullptr, &session};
  }

  [[nodiscard]] std::vector<Json> EventsNamed(std::string_view name) const {
    std::vector<Json> named;
    for (const Json& event : events) {
      if (event["event"] == name) named.push_back(event);
    }
    return named;
  }

  // When the log says that the program began.
  [[nodiscard]] double Begin_s() const { return EventsNamed("field_segment").at(0)["time_s"]; }

  // Times count from Begin_s.
  [[nodiscard]] std::vector<TrueCoils> Between(double from_s, double until_s) const {
    std::vector<TrueCoils> part;
    const double begin_s = Begin_s();
    for (TrueCoils coils : rig->trace) {
      coils.time_s -= begin_s;
      if (coils.time_s >= from_s && coils.time_s < until_s) part.push_back(coils);
    }
    return part;
  }

  [[nodiscard]] double LastDriven_s() const {
    double last_s = 0;
    for (const TrueCoils& coils : rig->trace) last_s = coils.is_driven ? coils.time_s : last_s;
    return last_s;
  }

  TracedRig* rig;
  RigSession session;
  std::atomic<bool> stop = false;
  std::vector<Json> events;  // Read them once the playing is over.
};

// The amplitude and phase of an output's current, over a whole number of periods.
inline std::complex<double> WaveIn(const std::vector<TrueCoils>& trace, int output, double hz) {
  std::complex<double> sum_A;
  for (const TrueCoils& coils : trace) {
    sum_A += coils.currents_A[output] * std::polar(1.0, -2 * std::numbers::pi * hz * coils.time_s);
  }
  return 2.0 * sum_A / static_cast<double>(trace.size());
}

}  // namespace tiltd
