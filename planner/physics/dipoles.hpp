// What one cubic magnet does to another, taking each as a point dipole.
#pragma once

#include "planner/physics/plane.hpp"

namespace tiltd {

// Both are shares of the remanence: the flux at a magnet, and the force on it as a gradient per
// tile edge.
struct DipoleEffect {
  Vec2 flux;
  Vec2 pull_per_cell;
};

// On a magnet that lies `reach` cells from the source. The moments are unit vectors.
inline DipoleEffect DipoleOn(Vec2 moment, Vec2 source_moment, Vec2 reach) {
  // Tiles overlap a little within a step, and the force must stay finite.
  constexpr double kNearest_cells = 0.9;
  const double distance = std::fmax(Length(reach), kNearest_cells);
  const Vec2 away = reach * (1 / distance);
  const double own = Dot(moment, away);
  const double source = Dot(source_moment, away);
  const double scale = 1 / (4 * std::numbers::pi * distance * distance * distance);
  return {(away * (3 * source) - source_moment) * scale,
          (moment * source + source_moment * own +
           away * (Dot(moment, source_moment) - 5 * own * source)) *
              (3 * scale / distance)};
}

}  // namespace tiltd
