// Pictures into and out of FFmpeg's codecs: what still images and video have in common.
#pragma once

#include <opencv2/core/mat.hpp>

#include "drivers/media/module/libav.hpp"

namespace tiltd {

// Contexts that are yet to be opened.
AvHandle<AVCodecContext> NewDecoder(AVCodecID id);
AvHandle<AVCodecContext> NewEncoder(AVCodecID id, cv::Size size, AVPixelFormat format);

// Keeps its scaler from one frame to the next.
class PixelConverter {
 public:
  // To grey or BGR, upright according to `display_matrix`, which may be null.
  void ToImage(const AVFrame& frame, const uint8_t* display_matrix, cv::Mat& image);
  AvHandle<AVFrame> ToFrame(const cv::Mat& image, AVPixelFormat format);

 private:
  SwsContext* Scaler(cv::Size size, AVPixelFormat from, AVPixelFormat to);

  AvHandle<SwsContext> scaler_;
  cv::Mat padded_;
};

}  // namespace tiltd
