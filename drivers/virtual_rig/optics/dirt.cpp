#include "drivers/virtual_rig/optics/dirt.hpp"

#include <cmath>
#include <numbers>

#include "planner/base/random.hpp"

namespace tiltd {

std::vector<Smudge> ScatterDirt(const Board& board, const OpticsSettings& settings,
                                std::uint64_t seed) {
  Random random(seed, 1);
  std::vector<Smudge> dirt;
  for (int speck = 0; speck < settings.dust_specks; ++speck) {
    const double x = random.Uniform() * board.width - 0.5;
    const double y = random.Uniform() * board.height - 0.5;
    dirt.push_back({.centre = {x, y}, .radius = random.Uniform(0.05, 0.18), .opacity = 0.7F});
  }
  const auto line = [&](cv::Point2d centre, double length) {
    const double angle = random.Uniform(0, std::numbers::pi);
    return Smudge{centre, cv::Point2d(std::cos(angle), std::sin(angle)) * (length / 2)};
  };
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (board.IsWall({x, y})) continue;
      const cv::Point2d place{x + random.Uniform(-0.5, 0.5), y + random.Uniform(-0.5, 0.5)};
      if (random.Chance(settings.streaks_per_cell)) {
        Smudge& streak = dirt.emplace_back(line(place, random.Uniform(2, 8)));
        streak.radius = random.Uniform(0.1, 0.4);
        streak.softness = 0.1;
        streak.opacity = random.Uniform(0.05, 0.2);
      }
      if (random.Chance(settings.lint_per_cell)) {
        Smudge& fibre = dirt.emplace_back(line(place, random.Uniform(0.5, 2)));
        fibre.radius = random.Uniform(0.02, 0.05);
        fibre.opacity = 0.8F;
      }
      if (random.Chance(settings.bubbles_per_cell)) {
        const double radius = random.Uniform(0.3, 0.9);
        dirt.push_back(
            {.centre = place, .radius = radius, .hole_radius = 0.55 * radius, .opacity = 0.75F});
      }
    }
  }
  return dirt;
}

}  // namespace tiltd
