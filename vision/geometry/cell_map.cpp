#include "vision/geometry/cell_map.hpp"

namespace tiltd {

// The adjugate: a homography's scale does not matter.
Homography Homography::Inverse() const {
  return {{m[4] * m[8] - m[5] * m[7], m[2] * m[7] - m[1] * m[8], m[1] * m[5] - m[2] * m[4],
           m[5] * m[6] - m[3] * m[8], m[0] * m[8] - m[2] * m[6], m[2] * m[3] - m[0] * m[5],
           m[3] * m[7] - m[4] * m[6], m[1] * m[6] - m[0] * m[7], m[0] * m[4] - m[1] * m[3]}};
}

Homography operator*(const Homography& second, const Homography& first) {
  Homography product;
  for (int row = 0; row < 9; row += 3) {
    for (int column = 0; column < 3; ++column) {
      product.m[row + column] = second.m[row] * first.m[column] +
                                second.m[row + 1] * first.m[column + 3] +
                                second.m[row + 2] * first.m[column + 6];
    }
  }
  return product;
}

Homography ScaleThenShift(double scale, Point shift) {
  return {{scale, 0, shift.x, 0, scale, shift.y, 0, 0, 1}};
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
  const auto [a, b, c, d] = corners_px;
  const Point skew = a - b + c - d;
  const double area = Cross(b - c, d - c);
  const double g = Cross(skew, d - c) / area;
  const double h = Cross(b - c, skew) / area;
  const Point across = b * (1 + g) - a;
  const Point down = d * (1 + h) - a;
  const Homography from_square{{across.x, down.x, a.x, across.y, down.y, a.y, g, h, 1}};
  const Homography to_square{{1.0 / width, 0, 0.5 / width, 0, 1.0 / height, 0.5 / height, 0, 0, 1}};
  return {.perspective = from_square * to_square};
}

}  // namespace tiltd
