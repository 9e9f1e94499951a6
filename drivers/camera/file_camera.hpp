// A video or an image that plays the part of a camera, by the wall clock.
#pragma once

#include "drivers/camera/camera.hpp"

namespace tiltd {

// An image repeats at camera.fps. A video plays once, and its end is a RigFault.
std::unique_ptr<Camera> OpenFileCamera(const CameraSettings& settings);

}  // namespace tiltd
