#include "daemon/field/players.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "daemon/field/live_field.hpp"
#include "drivers/basics/wall_clock.hpp"

namespace tiltd {
namespace {

// Long enough to restart the on-time of coils that were in use a moment ago.
constexpr double kOpeningRest_s = 1.5 * protocol::kRest_ms / 1000;

// How long until the coils are cool enough for the whole program.
double CoolingSeconds(FieldLoop& loop, const FieldForecast& forecast) {
  constexpr double kResolution_K = 0.01;
  const protocol::HeatConfig& heat = loop.model().config().heat;
  const MegaStatus status = loop.session().link().status();
  double excess = 1;
  for (int output = 0; output < kCoilCount; ++output) {
    const double rise_K = status.temperatures_C[output] - heat.ambient_cC / 100.0;
    excess = std::max(excess, rise_K / std::max(forecast.warmest_start_K[output], kResolution_K));
  }
  return heat.cooling_time_s * std::log(excess);
}

void RestUntilCool(FieldLoop& loop, const FieldForecast& forecast) {
  for (const double until_s = loop.Now() + kOpeningRest_s; loop.Now() < until_s;) loop.Rest();
  if (const double wait_s = CoolingSeconds(loop, forecast); wait_s > 0) {
    loop.Log("field_cooling", {{"seconds", std::ceil(wait_s)}});
  }
  // Without a link the temperatures stand still; arming then reports the fault.
  while (!loop.IsStopping() && !loop.session().link().fault() &&
         CoolingSeconds(loop, forecast) > 0) {
    loop.Rest();
  }
}

// Holds simulated time to the wall clock, which the script and its hold go by.
class WallClockPace {
 public:
  void Keep(double rig_s) {
    constexpr double kMostCatchUp_s = 0.005;
    const double now_s = WallClockSeconds();
    origin_s_ = std::max(origin_s_, now_s - rig_s - kMostCatchUp_s);
    std::this_thread::sleep_for(std::chrono::duration<double>(origin_s_ + rig_s - now_s));
  }

 private:
  double origin_s_ = -std::numeric_limits<double>::infinity();
};

void LogLiveChange(FieldLoop& loop, const LiveSetting* setting, const LiveOrder& order) {
  if (setting != nullptr) {
    loop.Log("field_set", {{"field", Describe(setting->segment)}, {"text", setting->text}});
  } else {
    loop.Log("field_off", {{"silence", order.setting != nullptr}});
  }
}

}  // namespace

EarlyEnd PlayProgram(FieldLoop& loop, const PreparedField& field) {
  const FieldProgram& program = field.program;
  RestUntilCool(loop, field.forecast);
  if (loop.IsStopping()) return kStoppedOnRequest;
  loop.session().Arm();
  // Drives are sent early by the time that they take to act, so the field begins that much later.
  const double lead_s = loop.model().lead_s();
  const double begin_s = loop.Now();
  std::size_t cues_begun = 0;
  while (!loop.IsStopping()) {
    const double time_s = loop.Now() - begin_s;
    loop.summary().rig_seconds = std::min(time_s, program.seconds());
    if (time_s >= program.seconds() + lead_s) return std::nullopt;
    if (time_s >= program.seconds()) {
      loop.Drive({});
      continue;
    }
    for (; time_s >= program.StartOf(cues_begun); ++cues_begun) {
      const int index = program.cues[cues_begun].segment;
      const FieldSegment& segment = program.segments[index];
      loop.Log("field_segment",
               {{"segment", index + 1},
                {"line", segment.line},
                {"seconds", segment.seconds},
                {"field", Describe(segment)}},
               program.StartOf(cues_begun) - time_s + lead_s);
    }
    const int index = program.cues[cues_begun - 1].segment;
    loop.Drive(
        field.drives[index].At(program.segments[index], time_s - program.StartOf(cues_begun - 1)));
  }
  return kStoppedOnRequest;
}

EarlyEnd PlayLive(FieldLoop& loop, LiveField& live) {
  WallClockPace pace;
  LiveOrder order;
  std::shared_ptr<const LiveSetting> playing;
  double turns = 0;  // Runs on from one wave to the next, so that a change of rate is no jump.
  double last_on_s = loop.Now();
  while (!loop.IsStopping()) {
    if (!loop.session().rig().RunsByWallClock()) pace.Keep(loop.Now());
    live.Refresh(order);
    if (order.end) return order.end->empty() ? std::nullopt : order.end;
    const auto setting = WallClockSeconds() < order.until_s ? order.setting : nullptr;
    if (setting && !loop.session().armed()) {
      loop.session().Arm();
      last_on_s = loop.Now();
      continue;  // That takes a while, so the order is looked at again.
    }
    if (setting != playing) LogLiveChange(loop, setting.get(), order);
    playing = setting;
    if (!playing || playing->segment.hz == 0) turns = 0;
    if (!playing) {
      if (loop.Now() - last_on_s > live.patience_s()) return std::nullopt;
      loop.Rest();
      continue;
    }
    const CoilCurrents drives_A = playing->drives.At(0, turns);
    if (loop.session().link().SecondsUntilTrip(drives_A) <= 0) {
      return fmt::format(
          "a coil was about to reach board.limits.on_time_s or temperature_C (the warmest is at "
          "{:.0f} °C); let the coils rest, then start again",
          std::ranges::max(loop.session().link().status().temperatures_C));
    }
    const double before_s = last_on_s;
    loop.Drive(drives_A);
    last_on_s = loop.Now();
    turns += playing->segment.hz * (last_on_s - before_s);
    loop.summary().rig_seconds += last_on_s - before_s;
  }
  return kStoppedOnRequest;
}

}  // namespace tiltd
