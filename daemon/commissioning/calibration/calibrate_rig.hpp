// A whole calibration on a real or virtual rig.
#pragma once

#include <atomic>

#include "daemon/commissioning/calibration/find_wiring.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "drivers/rig/rig_session.hpp"

namespace tiltd {

struct RigCalibration {
  FoundWiring wiring;
  Orientation orientation;  // How the plate lies in the picture.
  double peak_current_A = 0;
  double rig_seconds = 0;
};

// Waits for the calibration plate with one magnet in it, and experiments. The rig is connected,
// and is left disarmed whatever happens. Throws RigFault, or CalibrationFailure, as on `stop`.
RigCalibration CalibrateRig(RigSession& session, const RigSettings& rig,
                            const std::atomic<bool>& stop,
                            const std::function<void(std::string_view)>& announce);

}  // namespace tiltd
