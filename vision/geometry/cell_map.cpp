#include "vision/geometry/cell_map.hpp"

#include <algorithm>
#include <opencv2/imgproc.hpp>

namespace tiltd {
namespace {

std::array<cv::Point2f, 4> AsOpenCvPoints(const std::array<Point, 4>& corners) {
  std::array<cv::Point2f, 4> points;
  std::ranges::transform(corners, points.begin(), [](Point p) { return cv::Point2d(p.x, p.y); });
  return points;
}

}  // namespace

Homography ScaleThenShift(double scale, Point shift) {
  return {scale, 0, shift.x, 0, scale, shift.y, 0, 0, 1};
}

std::string Name(Orientation orientation) {
  return (orientation.mirrored ? "mirror-turn-" : "turn-") + std::to_string(orientation.turn_deg);
}

LocalMap CellMap::Around(Point cell) const {
  const Point origin = ToPixel(cell);
  return {origin, (ToPixel(cell + Point{0.125, 0}) - origin) * 8,
          (ToPixel(cell + Point{0, 0.125}) - origin) * 8};
}

double CellMap::PixelsPerCell(Point cell) const {
  const LocalMap local = Around(cell);
  return std::sqrt(std::abs(Cross(local.x_step_px, local.y_step_px)));
}

Orientation CellMap::OrientationAt(Point cell) const {
  const LocalMap local = Around(cell);
  const Point down = local.y_step_px;  // Mirroring leaves this axis alone.
  const int turn_deg =
      std::abs(down.y) >= std::abs(down.x) ? (down.y > 0 ? 0 : 180) : (down.x < 0 ? 90 : 270);
  return {turn_deg, Cross(local.x_step_px, down) < 0};
}

std::array<Point, 4> BoardCorners(int width, int height) {
  return {{{-0.5, -0.5}, {width - 0.5, -0.5}, {width - 0.5, height - 0.5}, {-0.5, height - 0.5}}};
}

CellMap MapFromCorners(int width, int height, const std::array<Point, 4>& corners_px) {
  const auto from = AsOpenCvPoints(BoardCorners(width, height));
  const auto to = AsOpenCvPoints(corners_px);
  return {.perspective = cv::getPerspectiveTransform(from.data(), to.data())};
}

}  // namespace tiltd
