// Images and video, in files and in memory. The codecs are loaded on first use, as they are slow
// to load. Pictures are 8-bit, grey (CV_8UC1) or BGR (CV_8UC3).
#pragma once

#include <filesystem>
#include <memory>
#include <opencv2/core/mat.hpp>
#include <string>
#include <string_view>

#include "drivers/basics/frame.hpp"

namespace tiltd {

class VideoDecoder;
class VideoEncoder;

// Larger pictures are refused before they are decoded.
inline constexpr int kMostImagePixels = 64'000'000;

// Whether the bytes, or the file, begin as a PNG, JPEG, PBM/PGM/PPM, BMP, TIFF or WebP does.
// These two load no codec.
bool IsImage(std::string_view bytes);
bool IsImageFile(const std::filesystem::path& path);

// The picture upright, with transparency laid over white; grey if it is stored as grey.
// Throws InputError, in which `name` stands for the bytes.
cv::Mat DecodeImage(std::string_view bytes, const std::string& name);
cv::Mat ReadImage(const std::filesystem::path& path);

std::string EncodePng(const cv::Mat& image);
std::string EncodeJpeg(const cv::Mat& image, int quality_percent = 85);

// Writes .png, .jpg or .jpeg, atomically. Throws InputError.
void WriteImage(const std::filesystem::path& path, const cv::Mat& image);

// Reads a video file frame by frame. A file that was cut short ends at its last whole frame.
class VideoReader {
 public:
  // Throws InputError.
  explicit VideoReader(const std::filesystem::path& path);
  ~VideoReader();

  // False at the end. Time counts from the first frame and the index from 0. The pixels of
  // `frame.image` are overwritten, so clone what you keep.
  bool Read(Frame& frame);

  double FramesPerSecond() const;

 private:
  std::filesystem::path path_;
  std::unique_ptr<VideoDecoder> decoder_;
};

// Writes a video whose kind follows from the file's ending:
//   .mp4  H.264, for people. The file appears, whole, at Close(); without Close() it does not.
//   .mkv  lossless FFV1, for tracking again. Every frame written survives a kill.
// The first frame fixes the size and whether there is colour. Every method throws InputError, a
// full disk included.
class VideoWriter {
 public:
  VideoWriter(const std::filesystem::path& path, double frames_per_second);
  ~VideoWriter();

  // Adds a frame one period after the last.
  void Write(const cv::Mat& image);
  // Adds a frame at its own time, on any clock.
  void Write(const cv::Mat& image, double time_s);
  void Close();

 private:
  std::filesystem::path path_;
  std::filesystem::path working_path_;
  double period_s_;
  double next_time_s_ = 0;
  std::unique_ptr<VideoEncoder> encoder_;
};

}  // namespace tiltd
