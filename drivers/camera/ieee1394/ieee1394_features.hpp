// An IEEE 1394 camera's adjustable features: shutter, gain and frame rate.
#pragma once

#include <dc1394/dc1394.h>

#include "drivers/camera/camera.hpp"

namespace tiltd {

// Slows the camera to `wanted_fps` if it can be. Returns the rate that it will then have, which is
// at most `mode_fps`, that of its mode and packet size.
double LimitIeee1394FrameRate(dc1394camera_t& camera, double wanted_fps, double mode_fps);

// Turns every automatic adjustment off, as they shift grey levels while tiles move.
void FixIeee1394Exposure(dc1394camera_t& camera, const CameraSettings& settings, CameraInfo& info);

}  // namespace tiltd
