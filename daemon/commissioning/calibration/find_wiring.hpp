// Works out how the six coils are wired from the way that one magnet moves.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "daemon/commissioning/calibration/probe.hpp"
#include "drivers/field/calibration.hpp"
#include "drivers/field/field_settings.hpp"

namespace tiltd {

struct FoundWiring {
  Calibration calibration;
  std::vector<std::string> warnings;
};

// No motion in the plane shows which vertical coil is the top one, or whether all six are reversed
// at once. In both the result stays as near to `assumed` as it can. No current passes `limit_A`.
// Throws CalibrationFailure.
FoundWiring FindWiring(Probe& probe, const FieldSettings& field, const Calibration& assumed,
                       double limit_A, const std::function<void(std::string_view)>& announce);

}  // namespace tiltd
