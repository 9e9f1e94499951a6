// All of the doctor's checks on one rig, real or virtual.
#pragma once

#include <opencv2/core/mat.hpp>

#include "daemon/commissioning/doctor/finding.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// Returns a picture from the camera, which is empty if there was none. The virtual rig shows
// the maze of `plan`, if there is one.
cv::Mat CheckRig(const RigSettings& rig, const std::optional<Plan>& plan,
                 const ReportFinding& report);

}  // namespace tiltd
