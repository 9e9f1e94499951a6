// IIDC cameras on IEEE 1394, through libdc1394.
#pragma once

#include "drivers/camera/camera.hpp"

namespace tiltd {

std::unique_ptr<Camera> OpenIeee1394Camera(const CameraSettings& settings);

// The cause and remedy when the library lists no camera. It passes over the /dev/fw* nodes that it
// may not open without a word, so a forbidden camera looks like an absent one.
std::string ExplainNoIeee1394Camera(int node_count, int forbidden_count);

}  // namespace tiltd
