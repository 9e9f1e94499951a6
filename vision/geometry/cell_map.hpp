// Where the board lies in the picture.
#pragma once

#include <array>
#include <cmath>
#include <opencv2/core/matx.hpp>
#include <string>

namespace tiltd {

// In cells or in pixels. Centres of both are at whole numbers, x runs right and y down.
struct Point {
  double x = 0;
  double y = 0;

  friend Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
  friend Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
  friend Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
};

inline double Dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double Cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double Length(Point a) { return std::sqrt(Dot(a, a)); }

// A perspective transform. In a product, the factor on the right is applied first.
using Homography = cv::Matx33d;

// For one point at a time, which cv::perspectiveTransform is too slow for.
inline Point Transform(const Homography& m, Point p) {
  const double scale = 1 / (m(2, 0) * p.x + m(2, 1) * p.y + m(2, 2));
  return {(m(0, 0) * p.x + m(0, 1) * p.y + m(0, 2)) * scale,
          (m(1, 0) * p.x + m(1, 1) * p.y + m(1, 2)) * scale};
}

Homography ScaleThenShift(double scale, Point shift);

// The picture shows the board mirrored left to right, if at all, and then turned clockwise.
struct Orientation {
  int turn_deg = 0;  // 0, 90, 180 or 270.
  bool mirrored = false;

  friend bool operator==(Orientation, Orientation) = default;
};

// As the rig file spells it: "turn-90" or "mirror-turn-0".
std::string Name(Orientation orientation);

// The map around one point: its pixel, and the pixels travelled per cell along each board axis.
struct LocalMap {
  Point origin_px;
  Point x_step_px;
  Point y_step_px;

  Point operator()(double dx, double dy) const {
    return origin_px + x_step_px * dx + y_step_px * dy;
  }
};

// Perspective, then the lens's radial distortion.
struct CellMap {
  Homography perspective = Homography::eye();
  Point lens_centre_px;
  double lens_per_px2 = 0;  // Negative for a barrel.

  [[nodiscard]] Point ToPixel(Point cell) const {
    const Point pixel = Transform(perspective, cell);
    const Point ray = pixel - lens_centre_px;
    return pixel + ray * (lens_per_px2 * Dot(ray, ray));
  }
  [[nodiscard]] LocalMap Around(Point cell) const;
  [[nodiscard]] double PixelsPerCell(Point cell) const;
  [[nodiscard]] Orientation OrientationAt(Point cell) const;
};

// The outer corners of a board: top left, top right, bottom right, bottom left.
std::array<Point, 4> BoardCorners(int width, int height);

// The map that takes BoardCorners to these pixels. It allocates, so it is not for every frame.
CellMap MapFromCorners(int width, int height, const std::array<Point, 4>& corners_px);

}  // namespace tiltd
