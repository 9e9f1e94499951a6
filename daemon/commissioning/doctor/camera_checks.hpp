// The doctor's checks of the camera: that it opens, how fast it is, and what it shows.
#pragma once

#include <opencv2/core/mat.hpp>

#include "daemon/commissioning/doctor/finding.hpp"
#include "drivers/camera/camera.hpp"

namespace tiltd {

// Both return the last picture, which is empty if there was none.
cv::Mat CheckRealCamera(const CameraSettings& settings, const ReportFinding& report);

// `grab` returns false when the camera has fallen silent.
cv::Mat CheckFrames(const std::function<bool(Frame&)>& grab, double wanted_fps,
                    const ReportFinding& report);

}  // namespace tiltd
