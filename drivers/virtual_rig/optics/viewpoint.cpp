#include "drivers/virtual_rig/optics/viewpoint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

// From cells to a plane around the board's centre, in which a cell is about 1 wide.
cv::Matx33d ViewFromCamera(const Board& board, const OpticsSettings& settings) {
  const cv::Matx33d centred(1, 0, (1 - board.width) / 2.0, 0, 1, (1 - board.height) / 2.0, 0, 0, 1);
  const double lean = settings.perspective / std::max(board.width, board.height);
  const cv::Matx33d leaning(1, 0, 0, 0, 1, 0, 0.4 * lean, -lean, 1);
  const cv::Matx33d mirrored(settings.mirror ? -1 : 1, 0, 0, 0, 1, 0, 0, 0, 1);
  const double cosine = std::cos(settings.turn_deg * std::numbers::pi / 180);
  const double sine = std::sin(settings.turn_deg * std::numbers::pi / 180);
  const cv::Matx33d turned(cosine, -sine, 0, sine, cosine, 0, 0, 0, 1);
  return turned * mirrored * leaning * centred;
}

}  // namespace

Viewpoint ChooseViewpoint(const Board& board, const OpticsSettings& settings) {
  const cv::Matx33d view = ViewFromCamera(board, settings);
  cv::Point2d low;
  cv::Point2d high;
  double smallest_cell = 1;
  for (const double x : {-0.5, board.width - 0.5}) {
    for (const double y : {-0.5, board.height - 0.5}) {
      const cv::Point2d corner = Project(view, {x, y});
      low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
      high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
      smallest_cell = std::min({smallest_cell, cv::norm(Project(view, {x + 1, y}) - corner),
                                cv::norm(Project(view, {x, y + 1}) - corner)});
    }
  }
  const cv::Point2d span = (high - low) / (1 - 2 * settings.margin);
  const double scale = std::max(std::min(settings.width_px / span.x, settings.height_px / span.y),
                                settings.min_pixels_per_cell / smallest_cell);
  if (span.x * span.y * scale * scale > kMaxRenderedPixels) {
    throw InputError(fmt::format(
        "a board of {}x{} cells needs a frame of {:.0f}x{:.0f} pixels, and the virtual camera has "
        "at most {:.0f} million; check the plan with 'tiltd simulate' instead",
        board.width, board.height, span.x * scale, span.y * scale, kMaxRenderedPixels / 1e6));
  }
  // Video encoders want round sizes.
  const auto grown = [](int least_px, double needed_px) {
    return needed_px < least_px + 0.5 ? least_px : static_cast<int>(std::ceil(needed_px / 16)) * 16;
  };
  const cv::Size frame(grown(settings.width_px, span.x * scale),
                       grown(settings.height_px, span.y * scale));
  const cv::Point2d origin =
      cv::Point2d(frame.width - 1, frame.height - 1) / 2 - (low + high) * (scale / 2);
  return {frame, cv::Matx33d(scale, 0, origin.x, 0, scale, origin.y, 0, 0, 1) * view, scale};
}

}  // namespace tiltd
