// IIDC cameras on IEEE 1394, through libdc1394.
#pragma once

#include "drivers/camera/camera.hpp"

namespace tiltd {

std::unique_ptr<Camera> OpenIeee1394Camera(const CameraSettings& settings);

}  // namespace tiltd
