// Where the board lies in the picture.
#pragma once

#include <array>
#include <cmath>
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

// A perspective transform: a 3x3 matrix, row by row.
struct Homography {
  std::array<double, 9> m = {1, 0, 0, 0, 1, 0, 0, 0, 1};

  Point operator()(Point p) const {
    const double scale = 1 / (m[6] * p.x + m[7] * p.y + m[8]);
    return {(m[0] * p.x + m[1] * p.y + m[2]) * scale, (m[3] * p.x + m[4] * p.y + m[5]) * scale};
  }
  [[nodiscard]] Homography Inverse() const;
};

// Applies `second` after `first`.
Homography operator*(const Homography& second, const Homography& first);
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
  Homography perspective;
  Point lens_centre_px;
  double lens_per_px2 = 0;  // Negative for a barrel.

  [[nodiscard]] Point ToPixel(Point cell) const {
    const Point pixel = perspective(cell);
    const Point ray = pixel - lens_centre_px;
    return pixel + ray * (lens_per_px2 * Dot(ray, ray));
  }
  [[nodiscard]] LocalMap Around(Point cell) const;
  [[nodiscard]] double PixelsPerCell(Point cell) const;
  [[nodiscard]] Orientation OrientationAt(Point cell) const;
};

// The outer corners of a board: top left, top right, bottom right, bottom left.
std::array<Point, 4> BoardCorners(int width, int height);

// The map that takes BoardCorners to these pixels.
CellMap MapFromCorners(int width, int height, const std::array<Point, 4>& corners_px);

}  // namespace tiltd
