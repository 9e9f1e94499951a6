// One picture from a camera.
#pragma once

#include <cstdint>
#include <opencv2/core/mat.hpp>

namespace tiltd {

struct Frame {
  cv::Mat image;      // 8 bits: grey, or blue, green and red.
  double time_s = 0;  // When it was taken, by the rig's clock.
  std::int64_t index = 0;
};

}  // namespace tiltd
