// Colours as points in space, and how far apart they are.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace tiltd {

struct Tint {
  float red = 0;
  float green = 0;
  float blue = 0;

  friend Tint operator+(Tint a, Tint b) {
    return {a.red + b.red, a.green + b.green, a.blue + b.blue};
  }
  friend Tint operator*(Tint a, float factor) {
    return {a.red * factor, a.green * factor, a.blue * factor};
  }
};

inline float Dot(Tint a, Tint b) { return a.red * b.red + a.green * b.green + a.blue * b.blue; }

// The distance from `seen` to `paint` under whichever light, within these gains, brings it nearest.
inline float DistanceInAnyLight(Tint seen, Tint paint, float dimmest = 0.65F,
                                float brightest = 1.35F) {
  const float gain = std::clamp(Dot(seen, paint) / (Dot(paint, paint) + 1), dimmest, brightest);
  const Tint rest = seen + paint * -gain;
  return std::sqrt(Dot(rest, rest));
}

// The colours that the rig file names.
struct Palette {
  std::optional<Tint> wall;  // Without one, walls are what is dark.
  std::optional<Tint> red;
  std::optional<Tint> blue;
};

inline constexpr float kUnlikeAnyTint = 1000;

inline float DistanceFromPaint(Tint seen, const std::optional<Tint>& paint) {
  return paint ? DistanceInAnyLight(seen, *paint) : kUnlikeAnyTint;
}

inline float DistanceFromTiles(Tint seen, const Palette& palette) {
  return std::min(DistanceFromPaint(seen, palette.red), DistanceFromPaint(seen, palette.blue));
}

// Tints nearer than this are the same paint.
inline constexpr float kSamePaint = 55;

}  // namespace tiltd
