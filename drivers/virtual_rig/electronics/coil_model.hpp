// One coil: current through its inductance and resistance, and the heat of its copper.
#pragma once

#include "drivers/mega/mega_settings.hpp"

namespace tiltd {

struct CoilState {
  double current_A = 0;
  double temperature_C = 0;
};

// `drive` is the share of the supply across the coil, constant over a span that is short
// beside the cooling time. A dying current is exactly zero from a milliampere down.
void AdvanceCoil(CoilState& coil, const WindingSettings& winding, double inductance_H, double drive,
                 double span_s);

}  // namespace tiltd
