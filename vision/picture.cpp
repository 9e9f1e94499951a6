#include "vision/picture.hpp"

#include <opencv2/core/mat.hpp>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

std::optional<Tint> TintOf(const std::optional<Rgb>& colour) {
  if (!colour) return std::nullopt;
  return Tint{1.0F * colour->red, 1.0F * colour->green, 1.0F * colour->blue};
}

}  // namespace

FrameView ViewOf(const cv::Mat& image, const VisionSettings& settings) {
  if (image.depth() != CV_8U || image.channels() == 2 || image.channels() > 4) {
    throw InputError("the picture is neither 8-bit grey nor 8-bit colour; convert it first");
  }
  return {
      image.data,
      image.cols,
      image.rows,
      static_cast<std::ptrdiff_t>(image.step),
      image.channels(),
      {TintOf(settings.wall_colour), TintOf(settings.red_colour), TintOf(settings.blue_colour)}};
}

}  // namespace tiltd
