// Pixels as cameras send them, and their conversion to 8-bit grey or BGR.
#pragma once

#include <cstdint>
#include <opencv2/core/mat.hpp>
#include <span>

#include "drivers/camera/camera_settings.hpp"

namespace tiltd {

enum class Coding {
  kMono8,
  kMono16BigEndian,
  kMono16LittleEndian,
  kYuyv,
  kUyvy,
  kRgb,
  kBgr,
  kJpeg
};

struct RawPicture {
  std::span<const std::uint8_t> bytes;
  cv::Size size;
  std::size_t stride = 0;
  Coding coding = Coding::kMono8;
  int depth_bits = 8;                        // How many of 16 bits carry data.
  BayerPattern bayer = BayerPattern::kNone;  // By the camera's word.
};

class PictureDecoder {
 public:
  explicit PictureDecoder(const CameraSettings& settings)
      : colour_(settings.colour), bayer_(settings.bayer) {}

  // False if the picture is incomplete. Only JPEG allocates after the first picture.
  bool Decode(const RawPicture& picture, cv::Mat& image);

 private:
  void Narrow(const RawPicture& picture);
  void Demosaic(const cv::Mat& mosaic, BayerPattern labelled, cv::Mat& image) const;

  bool colour_;
  BayerPattern bayer_;
  bool fills_from_top_ = false;
  cv::Mat narrowed_;
};

// Colour to grey, unless `colour`.
void CopyInWantedColours(const cv::Mat& from, bool colour, cv::Mat& to);

}  // namespace tiltd
