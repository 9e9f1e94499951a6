// How much of a pixel a blurred edge or strip covers.
#pragma once

#include <algorithm>
#include <cmath>

namespace tiltd {

class SoftEdge {
 public:
  // The ramp is a cubic, whose half-width is sqrt(5) standard deviations.
  explicit SoftEdge(double blur_cells)
      : reach_(static_cast<float>(blur_cells * std::sqrt(5.0))), per_cell_(1 / reach_) {}

  static SoftEdge Reaching(double cells) { return SoftEdge(cells / std::sqrt(5.0)); }

  // Further than this from the edge, nothing is blurred.
  [[nodiscard]] float reach() const { return reach_; }

  // From 0 outside to 1 inside, at `depth` cells inside the edge.
  [[nodiscard]] float Inside(float depth) const {
    const float t = std::clamp(depth * per_cell_, -1.0F, 1.0F);
    return 0.5F + t * (0.75F - 0.25F * t * t);
  }

  // The inverse of Inside.
  [[nodiscard]] float DepthOf(float share) const {
    return 2 * reach_ * std::sin(std::asin(std::clamp(2 * share - 1, -1.0F, 1.0F)) / 3);
  }

  // The share of a line or a disc of this radius, at `distance` from its middle.
  [[nodiscard]] float Within(float radius, float distance) const {
    return Inside(radius - distance) - Inside(-radius - distance);
  }

  // A strip one cell wide, at `offset` from its middle, that travels `smear` during the exposure.
  [[nodiscard]] float Strip(float offset, float smear = 0) const {
    if (smear < 0.02F) return Inside(offset + 0.5F) - Inside(offset - 0.5F);
    const float early = offset + smear / 2;
    const float late = offset - smear / 2;
    return (Area(early + 0.5F) - Area(late + 0.5F) - Area(early - 0.5F) + Area(late - 0.5F)) /
           smear;
  }

 private:
  // The integral of Inside.
  [[nodiscard]] float Area(float depth) const {
    const float t = std::clamp(depth * per_cell_, -1.0F, 1.0F);
    const float ramp = 0.1875F + t * (0.5F + t * (0.375F - 0.0625F * t * t));
    return reach_ * ramp + std::max(depth - reach_, 0.0F);
  }

  float reach_;
  float per_cell_;
};

}  // namespace tiltd
