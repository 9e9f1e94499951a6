// Builds a looping GIF in memory, storing of each frame only what changed.
#pragma once

#include <memory>
#include <opencv2/core/mat.hpp>
#include <string>
#include <unordered_map>
#include <vector>

#include "planner/drawing/picture.hpp"

struct GifFileType;

namespace tiltd {

class GifWriter {
 public:
  // Each pixel takes the nearest of up to 255 `colours`.
  GifWriter(cv::Size size, std::vector<HexColour> colours);
  GifWriter(const GifWriter&) = delete;
  GifWriter& operator=(const GifWriter&) = delete;

  // A BGR image of the writer's size.
  void Add(const cv::Mat& image, int duration_cs);
  std::string Finish();

 private:
  std::uint8_t IndexOf(const cv::Vec3b& pixel);
  [[nodiscard]] cv::Rect ChangedArea(const cv::Mat& image) const;

  std::vector<HexColour> colours_;
  std::unordered_map<HexColour, std::uint8_t> indices_;
  cv::Mat shown_;
  std::string bytes_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> file_;  // Last: closing writes to bytes_.
};

}  // namespace tiltd
