// The functions behind `Codecs`.
#pragma once

#include "drivers/media/codecs.hpp"

namespace tiltd {

cv::Mat DecodeStill(std::string_view bytes, ImageFormat format);
std::string EncodeStillPng(const cv::Mat& image);
std::string EncodeStillJpeg(const cv::Mat& image, int quality_percent);
std::unique_ptr<VideoDecoder> OpenVideoFile(const std::string& path);
std::unique_ptr<VideoEncoder> CreateVideoFile(const std::string& path, VideoFormat format,
                                              double frames_per_second);
void PaintPicture(const Picture& picture, cv::Mat& bgra);
std::string EncodePicturePdf(const Picture& picture);

}  // namespace tiltd
