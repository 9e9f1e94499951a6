// Plays a program ahead of time against the firmware's rules for heat and on-time.
#pragma once

#include <array>
#include <vector>

#include "daemon/field/drive_model.hpp"

namespace tiltd {

struct FieldForecast {
  double peak_current_A = 0;
  double warming_K = 0;  // Of the warmest coil, from cold.
  // For each output, how far above ambient its coil may be at the start.
  std::array<double, kCoilCount> warmest_start_K{};
};

// `drives` has a waveform for each segment. Throws InputError if a guard would trip even though the
// coils start cold.
FieldForecast Forecast(const FieldProgram& program, const std::vector<Waveform>& drives,
                       const DriveModel& model);

}  // namespace tiltd
