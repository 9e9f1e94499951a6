// What lies in the oil and on the base, and takes some of the light.
#pragma once

#include <cstdint>
#include <opencv2/core/types.hpp>
#include <vector>

#include "drivers/virtual_rig/optics/optics_settings.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

// A line with round ends, in cells. Without length it is a disc, or with a hole a ring.
struct Smudge {
  cv::Point2d centre;
  cv::Point2d half_length;
  double radius = 0;
  double hole_radius = 0;
  double softness = 0;  // The blur that it has beyond the lens's.
  float opacity = 0;
};

// Dust, streaks of oil, lint and bubbles.
std::vector<Smudge> ScatterDirt(const Board& board, const OpticsSettings& settings,
                                std::uint64_t seed);

}  // namespace tiltd
