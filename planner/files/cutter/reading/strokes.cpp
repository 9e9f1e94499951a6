#include "planner/files/cutter/reading/strokes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace tiltd {
namespace {

constexpr int kLinesPerBend = 6;  // A Bézier curve or a quarter of a circle.

bool CarriesStraightOn(Spot before, Spot after) {
  constexpr double kRoundingSlope = 1e-4;
  const double ahead = before.x * after.x + before.y * after.y;
  return std::abs(before.x * after.y - before.y * after.x) < kRoundingSlope * ahead;
}

}  // namespace

SpotTransform SpotTransform::Turn(double degrees) {
  const double angle = degrees * std::numbers::pi / 180;
  return {{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}};
}

SpotTransform SpotTransform::operator*(const SpotTransform& inner) const {
  const SpotTransform linear{across, down};
  return {linear(inner.across), linear(inner.down), (*this)(inner.origin)};
}

Origin VectorDrawing::OriginAt(std::size_t offset) const {
  const std::string_view before = text.substr(0, offset);
  return {file, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'))};
}

void StrokePen::Visit(std::size_t offset, int depth) {
  if (++elements_ <= kMaxDrawnElements && depth <= kMaxDrawingDepth) return;
  throw InputError(drawing_.OriginAt(offset),
                   fmt::format("the drawing is past the limit of {} elements, nested {} deep; save "
                               "the maze alone, with its groups and blocks taken apart",
                               kMaxDrawnElements, kMaxDrawingDepth));
}

void StrokePen::Begin(const StrokeStyle& style, const SpotTransform& transform) {
  style_ = style;
  style_.pen_width *= transform.across.Length();
  transform_ = transform;
  MoveTo({});
}

void StrokePen::MoveTo(Spot spot) {
  start_ = position_ = spot;
  is_down_ = false;
}

void StrokePen::LineTo(Spot spot) {
  if (!is_down_) {
    drawing_.strokes.push_back({style_, elements_});
    Add(position_);
    is_down_ = true;
  }
  Add(spot);
  position_ = spot;
}

void StrokePen::CurveTo(Spot first_handle, Spot second_handle, Spot end) {
  const Spot start = position_;
  for (int line = 1; line <= kLinesPerBend; ++line) {
    const double t = static_cast<double>(line) / kLinesPerBend;
    const double s = 1 - t;
    LineTo(start * (s * s * s) + first_handle * (3 * s * s * t) + second_handle * (3 * s * t * t) +
           end * (t * t * t));
  }
}

void StrokePen::ArcTo(const SpotTransform& ellipse, double start, double sweep) {
  const double quarters = std::fmin(std::abs(sweep) / (std::numbers::pi / 2), 4);
  const int lines = std::max(1, static_cast<int>(std::lround(quarters * kLinesPerBend)));
  for (int line = 1; line <= lines; ++line) {
    const double angle = start + sweep * line / lines;
    LineTo(ellipse({std::cos(angle), std::sin(angle)}));
  }
}

void StrokePen::Arc(const SpotTransform& ellipse, double start, double sweep) {
  constexpr double kWholeTurn = 2 * std::numbers::pi - 1e-6;
  MoveTo(ellipse({std::cos(start), std::sin(start)}));
  ArcTo(ellipse, start, sweep);
  if (sweep >= kWholeTurn) Close();
}

void StrokePen::Close() {
  if (is_down_) Add(start_);
  MoveTo(start_);
}

void StrokePen::Add(Spot spot) {
  constexpr double kFarthest = 1e12;
  spot = transform_(spot);
  if (!(std::abs(spot.x) + std::abs(spot.y) < kFarthest)) {
    throw InputError(drawing_.OriginAt(style_.offset),
                     "this element lies impossibly far away; remove it");
  }
  if (++points_ > kMaxStrokePoints) {
    throw InputError(drawing_.OriginAt(style_.offset),
                     fmt::format("the drawing is past the limit of {} points; save the maze alone",
                                 kMaxStrokePoints));
  }
  std::vector<Spot>& spots = drawing_.strokes.back().spots;
  if (!spots.empty() && spots.back() == spot) return;
  if (spots.size() >= 2 && CarriesStraightOn(spots.back() - spots.end()[-2], spot - spots.back())) {
    spots.pop_back();
  }
  spots.push_back(spot);
}

}  // namespace tiltd
