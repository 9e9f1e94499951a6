// The steps of a calibration, and the choices that no experiment can make.
#include "daemon/commissioning/calibration/find_wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "daemon/commissioning/calibration/vertical_coils.hpp"

namespace tiltd {
namespace {

constexpr double kMostMisfit = 0.06;

void RetryWhileUnclear(const std::function<void()>& experiment) {
  for (int tries = 1;; ++tries) {
    try {
      return experiment();
    } catch (const UnclearExperiment&) {
      if (tries == kExperimentTries) throw;
    }
  }
}

void AssignSpareOutputs(Calibration& found, const Calibration& assumed) {
  std::vector<int> spare = {1, 2, 3, 4, 5, 6};
  for (int side = 0; side < kSideCoils; ++side) std::erase(spare, found.coils[side].output);
  const bool swap =
      assumed.coils[kTop].output == spare[1] || assumed.coils[kBottom].output == spare[0];
  found.coils[kTop].output = spare[swap ? 1 : 0];
  found.coils[kBottom].output = spare[swap ? 0 : 1];
}

void KeepMostPolarities(Calibration& found, const Calibration& assumed) {
  int changed = 0;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    changed += found.coils[coil].reversed != assumed.coils[coil].reversed ? 1 : 0;
  }
  const bool tied = 2 * changed == kCoilCount;
  if (2 * changed > kCoilCount || (tied && assumed.coils[kX1].reversed)) {
    for (CoilWiring& wiring : found.coils) wiring.reversed = !wiring.reversed;
  }
}

void TakeVerticalFit(const VerticalFit& fit, int coil, FoundWiring& found) {
  constexpr double kLeastGainOfACoil = 0.35;
  CoilWiring& wiring = found.calibration.coils[coil];
  if (std::abs(fit.signed_gain) < kLeastGainOfACoil) {
    found.warnings.push_back(fmt::format(
        "output {} has no effect on the magnet. If the rig has a {} coil, check it and its driver",
        wiring.output, kCoilNames[coil]));
    return;
  }
  wiring.reversed = fit.signed_gain < 0;
  if (fit.misfit > kMostMisfit) {
    found.warnings.push_back(
        fmt::format("output {} (coil {}) does not act as the model expects, so its gain is left at "
                    "1. Check that its driver works both ways, and the `field` section",
                    wiring.output, kCoilNames[coil]));
    return;
  }
  wiring.gain = std::abs(fit.signed_gain);
}

void CheckAndRoundGains(FoundWiring& found) {
  constexpr double kWidestHealthyGain = 1.7;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    CoilWiring& wiring = found.calibration.coils[coil];
    if (std::abs(std::log(wiring.gain)) > std::log(kWidestHealthyGain)) {
      found.warnings.push_back(
          fmt::format("coil {} has {:.2f} times the strength expected. Check its core, its "
                      "distance, and that its driver works both ways",
                      kCoilNames[coil], wiring.gain));
    }
    wiring.gain = std::clamp(std::round(wiring.gain * 100) / 100, kLeastCoilGain, kMostCoilGain);
  }
}

}  // namespace

FoundWiring FindWiring(Probe& probe, const FieldSettings& field, const Calibration& assumed,
                       double limit_A, const std::function<void(std::string_view)>& announce) {
  const CoilModel model(field);
  FoundWiring found;
  SideCoils sides(probe, limit_A);
  announce("Finding the side that each output pulls toward");
  sides.FindOutputs();
  announce("Trying each side with its current reversed");
  for (int side = 0; side < kSideCoils; ++side) sides.CheckBothDirections(side);
  announce("Comparing the polarities of neighbours");
  RetryWhileUnclear([&] { sides.FindPolarities(); });
  announce("Balancing the strengths of neighbours");
  RetryWhileUnclear([&] { sides.FindGains(); });
  for (int side = 0; side < kSideCoils; ++side) found.calibration.coils[side] = sides.wiring(side);

  announce("Measuring the top and bottom coils");
  AssignSpareOutputs(found.calibration, assumed);
  std::array<VerticalFit, 2> fits;
  const auto measure_both = [&] {
    VerticalCoils verticals(probe, sides, model, limit_A);
    fits = {verticals.Measure(found.calibration.coils[kTop].output - 1),
            verticals.Measure(found.calibration.coils[kBottom].output - 1)};
  };
  RetryWhileUnclear(measure_both);
  if (std::max(fits[0].misfit, fits[1].misfit) > kMostMisfit) RetryWhileUnclear(measure_both);
  for (const int coil : {kTop, kBottom}) TakeVerticalFit(fits[coil - kTop], coil, found);
  KeepMostPolarities(found.calibration, assumed);
  CheckAndRoundGains(found);
  return found;
}

}  // namespace tiltd
