// Closed outlines, from strokes that may only join up into them.
#pragma once

#include <algorithm>
#include <limits>

#include "planner/files/cutter/reading/strokes.hpp"

namespace tiltd {

struct SpotBox {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Spot low{kFar, kFar};
  Spot high{-kFar, -kFar};

  void Add(Spot spot) {
    low = {std::min(low.x, spot.x), std::min(low.y, spot.y)};
    high = {std::max(high.x, spot.x), std::max(high.y, spot.y)};
  }
  void Add(const SpotBox& box) {
    Add(box.low);
    Add(box.high);
  }
  [[nodiscard]] Spot Size() const { return high - low; }
  [[nodiscard]] double Area() const { return Size().x * Size().y; }
  [[nodiscard]] bool Encloses(const SpotBox& box) const {
    return low.x <= box.low.x && low.y <= box.low.y && high.x >= box.high.x && high.y >= box.high.y;
  }
};

struct DrawnEdge {
  Spot from;
  Spot to;

  [[nodiscard]] double Length() const { return (to - from).Length(); }
  [[nodiscard]] Spot Middle() const { return (from + to) * 0.5; }
  // Both allow for an unsteady hand, but not for the first line of a bend.
  [[nodiscard]] bool IsUpright() const;
  [[nodiscard]] bool IsLevel() const;
  // Whether it runs along a side of `box`.
  [[nodiscard]] bool IsOnRim(const SpotBox& box, double tolerance) const;
};

// The edges are in no order, and may form several loops.
struct DrawnOutline {
  StrokeStyle style;
  std::vector<DrawnEdge> edges;
  SpotBox box;
  double length = 0;

  void Add(Spot from, Spot to);
  void Add(const DrawnStroke& stroke);
};

struct JoinedStrokes {
  std::vector<DrawnOutline> closed;
  std::vector<DrawnOutline> open;  // Each has the edge at a loose end first.
  double widest_closed_gap = 0;
};

// Joins strokes of one colour end to end, and closes gaps that are small beside the lines.
JoinedStrokes JoinStrokes(const std::vector<const DrawnStroke*>& strokes);

// An outline for each element that has a fill, in the order of painting.
std::vector<DrawnOutline> FilledOutlines(const std::vector<const DrawnStroke*>& strokes);

}  // namespace tiltd
