// Puts an IEEE 1394 camera into the mode that the rig file asks for.
#pragma once

#include <dc1394/dc1394.h>

#include <string_view>

#include "drivers/camera/camera.hpp"

namespace tiltd {

// Throws RigFault, saying that the camera failed to do `action`.
void CheckDc1394(dc1394error_t result, std::string_view action);

// Format7 if the camera has it, else a fixed mode. Fills in the mode and rate of `info`, and
// returns the mosaic that the camera says it sends.
BayerPattern SetUpIeee1394Mode(dc1394camera_t& camera, const CameraSettings& settings,
                               CameraInfo& info);

}  // namespace tiltd
