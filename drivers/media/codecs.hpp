// The boundary between the program and its media module. Failures cross it as std::runtime_error.
#pragma once

#include <memory>
#include <opencv2/core/mat.hpp>
#include <string>
#include <string_view>

#include "drivers/basics/frame.hpp"
#include "planner/drawing/picture.hpp"

namespace tiltd {

enum class ImageFormat { kPng, kJpeg, kNetpbm, kBmp, kTiff, kWebp };
enum class VideoFormat { kMp4, kLosslessMatroska };

class VideoDecoder {
 public:
  virtual ~VideoDecoder() = default;
  virtual bool Read(Frame& frame) = 0;
  virtual double FramesPerSecond() const = 0;
};

class VideoEncoder {
 public:
  virtual ~VideoEncoder() = default;
  virtual void Write(const cv::Mat& image, double time_s) = 0;
  virtual void Close() = 0;
};

struct Codecs {
  cv::Mat (*decode_image)(std::string_view bytes, ImageFormat format);
  std::string (*encode_png)(const cv::Mat& image);
  std::string (*encode_jpeg)(const cv::Mat& image, int quality_percent);
  std::unique_ptr<VideoDecoder> (*open_video)(const std::string& path);
  std::unique_ptr<VideoEncoder> (*create_video)(const std::string& path, VideoFormat format,
                                                double frames_per_second);
  void (*paint)(const Picture& picture, cv::Mat& bgra);
  std::string (*encode_pdf)(const Picture& picture);
};

// The module's one export, a `const Codecs* ()`. Its number rises whenever this file or the
// layout of Picture changes.
inline constexpr const char* kCodecsEntryPoint = "TiltdCodecs2";

// Loads the module once. Throws InputError if it is not installed.
const Codecs& LoadCodecs();

}  // namespace tiltd
