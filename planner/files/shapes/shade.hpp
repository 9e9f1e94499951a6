// Colours as points, so that differences can be measured.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>

#include "planner/files/shapes/bitmap.hpp"

namespace tiltd {

// In a JPEG's terms, which count brightness for more than hue. Black to white is 255.
struct Shade {
  float luma = 0;
  float blue = 0;
  float red = 0;
  float alpha = 0;

  friend Shade operator+(Shade a, Shade b) {
    return {a.luma + b.luma, a.blue + b.blue, a.red + b.red, a.alpha + b.alpha};
  }
  friend Shade operator*(Shade a, float factor) {
    return {a.luma * factor, a.blue * factor, a.red * factor, a.alpha * factor};
  }
  friend Shade operator-(Shade a, Shade b) { return a + b * -1; }
};

inline constexpr float kSameShade = 8;       // No eye tells closer ones apart.
inline constexpr float kDistinctShade = 24;  // Nobody draws with closer ones.

inline bool SamePixel(const Rgba& a, const Rgba& b) {
  return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b);
}

// The pixel's colour must be multiplied by its alpha, so that all that is transparent is alike.
inline Shade ShadeOf(const Rgba& pixel) {
  const float luma = 0.299F * pixel[0] + 0.587F * pixel[1] + 0.114F * pixel[2];
  return {luma, 0.564F * (pixel[2] - luma), 0.713F * (pixel[0] - luma), 1.0F * pixel[3]};
}

inline float Dot(Shade a, Shade b) {
  return a.luma * b.luma + a.blue * b.blue + a.red * b.red + a.alpha * b.alpha;
}
inline float Contrast(Shade a, Shade b = {}) { return std::sqrt(Dot(a - b, a - b)); }

// How far `shade` is from every mixture of the other two.
inline float ContrastToBlend(Shade shade, Shade a, Shade b) {
  const float share = Dot(shade - a, b - a) / std::max(1.0F, Dot(b - a, b - a));
  return Contrast(shade, a + (b - a) * std::clamp(share, 0.0F, 1.0F));
}

}  // namespace tiltd
