// USB and other cameras, through Video4Linux.
#pragma once

#include "drivers/camera/camera.hpp"
#include "drivers/camera/v4l2/v4l2_device.hpp"

namespace tiltd {

std::unique_ptr<Camera> OpenV4l2Camera(const CameraSettings& settings, const Ioctl& ioctl);

}  // namespace tiltd
