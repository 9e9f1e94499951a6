#include "daemon/results/pictures/gif_writer.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <stdexcept>

namespace tiltd {
namespace {

void CheckGif(bool succeeded) {
  if (!succeeded) throw std::runtime_error("giflib could not encode the animation");
}

int AppendGifBytes(GifFileType* file, const GifByteType* bytes, int count) {
  static_cast<std::string*>(file->UserData)->append(bytes, bytes + count);
  return count;
}

void PutEndlessLoop(GifFileType* file) {
  constexpr std::array<GifByteType, 3> kForEver = {1, 0, 0};
  CheckGif(EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE) == GIF_OK &&
           EGifPutExtensionBlock(file, 11, "NETSCAPE2.0") == GIF_OK &&
           EGifPutExtensionBlock(file, kForEver.size(), kForEver.data()) == GIF_OK &&
           EGifPutExtensionTrailer(file) == GIF_OK);
}

}  // namespace

GifWriter::GifWriter(cv::Size size, std::vector<HexColour> colours)
    : colours_(std::move(colours)),
      file_(EGifOpen(&bytes_, AppendGifBytes, nullptr),
            [](GifFileType* file) { EGifCloseFile(file, nullptr); }) {
  CheckGif(file_ != nullptr);
  std::vector<GifColorType> table;
  for (const HexColour colour : colours_) {
    table.push_back({static_cast<GifByteType>(colour >> 16), static_cast<GifByteType>(colour >> 8),
                     static_cast<GifByteType>(colour)});
  }
  table.resize(std::bit_ceil(table.size() + 1));  // One more, for "unchanged".
  const ColorMapObject map{static_cast<int>(table.size()), std::countr_zero(table.size()), false,
                           table.data()};
  EGifSetGifVersion(file_.get(), true);
  CheckGif(EGifPutScreenDesc(file_.get(), size.width, size.height, 8, 0, &map) == GIF_OK);
  PutEndlessLoop(file_.get());
}

std::uint8_t GifWriter::IndexOf(const cv::Vec3b& pixel) {
  const auto [entry, is_new] = indices_.try_emplace(pixel[2] << 16 | pixel[1] << 8 | pixel[0]);
  if (!is_new) return entry->second;
  const auto distance = [&](HexColour colour) {
    const cv::Vec3i difference =
        cv::Vec3i(colour & 0xFF, colour >> 8 & 0xFF, colour >> 16) - cv::Vec3i(pixel);
    return difference.dot(difference);
  };
  const auto nearer = [&](HexColour a, HexColour b) { return distance(a) < distance(b); };
  entry->second = std::min_element(colours_.begin(), colours_.end(), nearer) - colours_.begin();
  return entry->second;
}

cv::Rect GifWriter::ChangedArea(const cv::Mat& image) const {
  if (shown_.empty()) return {{}, image.size()};
  cv::Rect area;
  for (int y = 0; y < image.rows; ++y) {
    const auto* const now = image.ptr<cv::Vec3b>(y);
    const auto* const before = shown_.ptr<cv::Vec3b>(y);
    if (std::memcmp(now, before, image.cols * sizeof *now) == 0) continue;
    int left = 0;
    int right = image.cols;
    while (now[left] == before[left]) ++left;
    while (now[right - 1] == before[right - 1]) --right;
    area |= cv::Rect(left, y, right - left, 1);
  }
  return area.empty() ? cv::Rect(0, 0, 1, 1) : area;
}

void GifWriter::Add(const cv::Mat& image, int duration_cs) {
  const int unchanged = static_cast<int>(colours_.size());
  const GraphicsControlBlock control{DISPOSE_DO_NOT, false, duration_cs,
                                     shown_.empty() ? NO_TRANSPARENT_COLOR : unchanged};
  std::array<GifByteType, 4> extension;
  EGifGCBToExtension(&control, extension.data());
  const cv::Rect area = ChangedArea(image);
  GifFileType* const file = file_.get();
  CheckGif(EGifPutExtension(file, GRAPHICS_EXT_FUNC_CODE, 4, extension.data()) == GIF_OK &&
           EGifPutImageDesc(file, area.x, area.y, area.width, area.height, false, nullptr) ==
               GIF_OK);
  std::vector<GifPixelType> row(area.width);
  for (int y = area.y; y < area.br().y; ++y) {
    for (int x = area.x; x < area.br().x; ++x) {
      const auto& pixel = image.at<cv::Vec3b>(y, x);
      const bool is_same = !shown_.empty() && pixel == shown_.at<cv::Vec3b>(y, x);
      row[x - area.x] = is_same ? unchanged : IndexOf(pixel);
    }
    CheckGif(EGifPutLine(file, row.data(), area.width) == GIF_OK);
  }
  image.copyTo(shown_);
}

std::string GifWriter::Finish() {
  file_.reset();
  return std::move(bytes_);
}

}  // namespace tiltd
