// From OpenCV's picture to the view that vision reads.
#pragma once

#include "vision/geometry/frame_view.hpp"
#include "vision/settings.hpp"

namespace cv {
class Mat;
}

namespace tiltd {

// Throws InputError unless it is 8-bit grey or colour.
FrameView ViewOf(const cv::Mat& image, const VisionSettings& settings);

}  // namespace tiltd
