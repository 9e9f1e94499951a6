// Undoes turn and perspective, so that a maze's edges line up along two axes.
#pragma once

#include <optional>

#include "vision/registration/strokes.hpp"

namespace tiltd {

// How much edge crosses one axis of the straightened picture, place by place.
class EdgeProfile {
 public:
  EdgeProfile() = default;
  // Takes the places of the falling and the rising edge points.
  EdgeProfile(const std::array<std::vector<double>, 2>& places_px, double px_per_point);

  [[nodiscard]] double LengthBetween(bool rising, double from_px, double to_px) const;
  [[nodiscard]] double low_px() const { return low_px_; }
  [[nodiscard]] double high_px() const { return high_px_; }

 private:
  double low_px_ = 0;
  double high_px_ = 0;
  std::array<std::vector<float>, 2> running_px_;
};

struct Straightened {
  Homography to_picture = Homography::eye();
  std::array<EdgeProfile, 2> profiles;
  float contrast = 0;
};

// Gives nothing for a picture without edges in two directions.
std::optional<Straightened> Straighten(Strokes strokes);

}  // namespace tiltd
