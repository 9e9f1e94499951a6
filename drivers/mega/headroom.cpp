#include "drivers/mega/headroom.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tiltd {
namespace {

constexpr double kNever_s = std::numeric_limits<double>::infinity();

// Covers the age of a status and the ramp down at the end of a push.
constexpr double kLag_s = 0.3;
constexpr double kHeatMargin_K = 1;

struct Warming {
  double rise_K;
  double final_K;  // Where this drive would take the coil in the end.
  double ceiling_K;
  double time_constant_s;
};

Warming WarmingOf(const protocol::Config& config, int rise_cK, int drive) {
  const double share =
      std::min<double>(std::abs(drive), config.limits.coil_drive) / protocol::kFullDrive;
  const double heating_K_per_s = share * share * config.heat.heating_mK_per_s / 1000;
  return {rise_cK / 100.0, heating_K_per_s * config.heat.cooling_time_s,
          TripRise_cK(config.heat) / 100.0 - kHeatMargin_K - heating_K_per_s * kLag_s,
          static_cast<double>(config.heat.cooling_time_s)};
}

double SecondsUntilHot(const Warming& coil) {
  if (coil.rise_K >= coil.ceiling_K) return 0;
  if (coil.final_K <= coil.ceiling_K) return kNever_s;
  return coil.time_constant_s *
         std::log((coil.final_K - coil.rise_K) / (coil.final_K - coil.ceiling_K));
}

double SecondsToCool(const Warming& coil, double push_s) {
  const double above_K = std::max(0.0, coil.final_K - coil.ceiling_K);
  const double start_K = coil.ceiling_K - above_K * std::expm1(push_s / coil.time_constant_s);
  if (coil.rise_K <= start_K) return 0;
  return start_K > 0 ? coil.time_constant_s * std::log(coil.rise_K / start_K) : kNever_s;
}

double OnTimeLeft_s(const protocol::Config& config, int on_time_ds) {
  const double limit_s = config.limits.on_time_ds / 10.0;
  const double ramp_s = static_cast<double>(config.limits.coil_drive) / config.limits.slew_per_s;
  return std::max(0.0, limit_s - on_time_ds / 10.0 - kLag_s - ramp_s);
}

}  // namespace

double SecondsUntilTrip(const protocol::Config& config, const protocol::Status& status,
                        const protocol::Drives& drives) {
  double left_s = kNever_s;
  for (int i = 0; i < protocol::kOutputs; ++i) {
    if (drives[i] == 0) continue;
    left_s = std::min({left_s, SecondsUntilHot(WarmingOf(config, status.rise_cK[i], drives[i])),
                       OnTimeLeft_s(config, status.on_time_ds[i])});
  }
  return left_s;
}

double SecondsToRest(const protocol::Config& config, const protocol::Status& status,
                     const protocol::Drives& drives, double push_s) {
  double rest_s = 0;
  for (int i = 0; i < protocol::kOutputs; ++i) {
    if (drives[i] == 0) continue;
    if (push_s > OnTimeLeft_s(config, 0)) return kNever_s;
    if (push_s > OnTimeLeft_s(config, status.on_time_ds[i])) {
      const double ramp_s = std::abs(status.drives[i]) / double(config.limits.slew_per_s);
      rest_s = std::max(rest_s, ramp_s + protocol::kRest_ms / 1000.0 + kLag_s);
    }
    rest_s =
        std::max(rest_s, SecondsToCool(WarmingOf(config, status.rise_cK[i], drives[i]), push_s));
  }
  return rest_s;
}

}  // namespace tiltd
