// Points and directions in a plane.
#pragma once

#include <cmath>
#include <numbers>

#include "planner/model/grid.hpp"

namespace tiltd {

inline constexpr double kRightAngle_rad = std::numbers::pi / 2;
inline constexpr double kDegree_rad = std::numbers::pi / 180;

struct Vec2 {
  double x = 0;
  double y = 0;

  friend constexpr bool operator==(Vec2, Vec2) = default;
  friend constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
  friend constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
  friend constexpr Vec2 operator*(Vec2 a, double factor) { return {a.x * factor, a.y * factor}; }
  constexpr Vec2& operator+=(Vec2 other) { return *this = *this + other; }
};

constexpr double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double Cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
inline double Length(Vec2 a) { return std::sqrt(Dot(a, a)); }

// Angles run from x toward y.
inline Vec2 Heading(double angle_rad) { return {std::cos(angle_rad), std::sin(angle_rad)}; }
constexpr Vec2 Turned(Vec2 a, Vec2 heading) {
  return {a.x * heading.x - a.y * heading.y, a.x * heading.y + a.y * heading.x};
}
constexpr Vec2 TurnedBack(Vec2 a, Vec2 heading) { return Turned(a, {heading.x, -heading.y}); }

constexpr Cell QuarterTurned(Cell cell, int quarters) {
  for (int turn = 0; turn < (quarters & 3); ++turn) cell = {-cell.y, cell.x};
  return cell;
}
inline int NearestQuarters(double angle_rad) {
  return static_cast<int>(std::lround(angle_rad / kRightAngle_rad));
}
// How far an angle is from the nearest right angle.
inline double Tilt_rad(double angle_rad) {
  return std::abs(std::remainder(angle_rad, kRightAngle_rad));
}

// On a board, cell centres are at whole numbers.
constexpr Vec2 ToVec2(Cell cell) { return {1.0 * cell.x, 1.0 * cell.y}; }
inline Cell NearestCell(Vec2 at) {
  return {static_cast<int>(std::floor(at.x + 0.5)), static_cast<int>(std::floor(at.y + 0.5))};
}

}  // namespace tiltd
