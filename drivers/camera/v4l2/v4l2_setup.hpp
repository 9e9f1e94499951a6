// Puts a V4L2 camera into the format and exposure that the rig file asks for.
#pragma once

#include "drivers/camera/camera.hpp"
#include "drivers/camera/raw_picture.hpp"
#include "drivers/camera/v4l2/v4l2_device.hpp"

namespace tiltd {

// Fills in the mode and rate of `info`, and returns the layout of the pictures to come.
RawPicture SetUpV4l2Format(const V4l2Device& device, const CameraSettings& settings,
                           CameraInfo& info);

// Turns every automatic adjustment off, as they shift grey levels while tiles move.
void FixV4l2Exposure(const V4l2Device& device, const CameraSettings& settings, CameraInfo& info);

}  // namespace tiltd
