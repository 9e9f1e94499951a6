// Reads a frame between its pixels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "planner/model/grid.hpp"
#include "vision/geometry/cell_map.hpp"
#include "vision/geometry/tint.hpp"

namespace tiltd {

inline Point CentreOf(Cell cell) { return {1.0 * cell.x, 1.0 * cell.y}; }

// Refers to pixels that it does not own. Points outside read as the nearest inside.
struct FrameView {
  const std::uint8_t* pixels = nullptr;
  int width = 0;
  int height = 0;
  std::ptrdiff_t row_bytes = 0;
  int channels = 1;
  Palette palette;

  [[nodiscard]] bool Contains(Point p) const {
    return p.x >= -0.5 && p.y >= -0.5 && p.x <= width - 0.5 && p.y <= height - 0.5;
  }
  [[nodiscard]] Point Centre() const { return {(width - 1) / 2.0, (height - 1) / 2.0}; }

  // A colour frame's grey is its green, in which red and blue tiles are both dark.
  [[nodiscard]] int GreyChannel() const { return channels == 1 ? 0 : 1; }
  [[nodiscard]] float GreyAt(Point p) const { return Blend(TapsAt(p), GreyChannel()); }

  [[nodiscard]] Tint TintAt(Point p) const {
    const Taps taps = TapsAt(p);
    return {Blend(taps, 2), Blend(taps, 1), Blend(taps, 0)};
  }

  [[nodiscard]] Tint TintOfPixel(std::ptrdiff_t offset) const {
    return {1.0F * pixels[offset + 2], 1.0F * pixels[offset + 1], 1.0F * pixels[offset]};
  }

  // Low on a wall and high off it, from 0 to 255.
  [[nodiscard]] float OpennessAt(Point p) const {
    return palette.wall ? std::min(2.3F * DistanceInAnyLight(TintAt(p), *palette.wall), 255.0F)
                        : GreyAt(p);
  }

  // The top left of the four pixels around a point, and the point's place among them.
  struct Taps {
    const std::uint8_t* first;
    float right;
    float down;
  };

  [[nodiscard]] Taps TapsAt(Point p) const {
    // In this order of arguments, a point that is not a number becomes 0.
    const double x = std::min(std::max(0.0, p.x), width - 1.001);
    const double y = std::min(std::max(0.0, p.y), height - 1.001);
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    return {pixels + row * row_bytes + column * channels, static_cast<float>(x - column),
            static_cast<float>(y - row)};
  }

  [[nodiscard]] float Blend(Taps taps, int channel) const {
    const std::uint8_t* upper = taps.first + channel;
    const std::uint8_t* lower = upper + row_bytes;
    const float top = upper[0] + taps.right * (upper[channels] - upper[0]);
    const float bottom = lower[0] + taps.right * (lower[channels] - lower[0]);
    return top + taps.down * (bottom - top);
  }
};

}  // namespace tiltd
