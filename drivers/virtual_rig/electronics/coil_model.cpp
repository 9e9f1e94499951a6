#include "drivers/virtual_rig/electronics/coil_model.hpp"

#include <cmath>

namespace tiltd {

void AdvanceCoil(CoilState& coil, const WindingSettings& winding, double inductance_H, double drive,
                 double span_s) {
  coil.temperature_C -= (coil.temperature_C - winding.ambient_C) * span_s / winding.cooling_time_s;
  if (drive == 0 && coil.current_A == 0) return;

  const double resistance_ohm = Resistance_ohm(winding, coil.temperature_C);
  const double lag_s = inductance_H / resistance_ohm;
  const double final_A = drive * winding.supply_V / resistance_ohm;
  const double gap_A = coil.current_A - final_A;
  const double left = std::exp(-span_s / lag_s);
  const double squared_A2s = final_A * final_A * span_s + 2 * final_A * gap_A * lag_s * (1 - left) +
                             gap_A * gap_A * lag_s / 2 * (1 - left * left);
  coil.temperature_C += squared_A2s * resistance_ohm / winding.heat_capacity_J_per_K;
  coil.current_A = final_A + gap_A * left;
  if (drive == 0 && std::abs(coil.current_A) < 0.001) coil.current_A = 0;
}

}  // namespace tiltd
