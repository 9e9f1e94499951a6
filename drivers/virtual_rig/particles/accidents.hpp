// What `--fault` does to tiles of any kind. Accidents come as a push starts.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "drivers/virtual_rig/particles/bodies.hpp"
#include "drivers/virtual_rig/particles/particle_settings.hpp"
#include "planner/base/random.hpp"
#include "planner/physics/plane.hpp"

namespace tiltd {

inline constexpr double kOutletLinger_s = 0.1;
inline constexpr double kHoldKeptByATurn = 0.4;  // A change of pull rocks a stuck part.

// Where the pull mainly points, if it beats friction.
inline std::optional<Move> PushOf(Vec2 pull_mT_m, double friction_mT_m) {
  if (std::max(std::abs(pull_mT_m.x), std::abs(pull_mT_m.y)) <= friction_mT_m) return std::nullopt;
  if (std::abs(pull_mT_m.x) > std::abs(pull_mT_m.y)) {
    return pull_mT_m.x > 0 ? Move::kRight : Move::kLeft;
  }
  return pull_mT_m.y > 0 ? Move::kDown : Move::kUp;
}

// With this chance one of the particles on the board, and otherwise -1.
inline int DrawVictim(const std::vector<Particle>& particles, double chance, Random& random) {
  if (!random.Chance(chance)) return -1;
  const int count = static_cast<int>(particles.size());
  const int start = count > 0 ? random.Between(0, count - 1) : 0;
  for (int offset = 0; offset < count; ++offset) {
    if (particles[(start + offset) % count].on_board) return (start + offset) % count;
  }
  return -1;
}

// How long a part that sticks would resist the reference pull.
inline double DrawHold_s(const ParticleSettings& settings, Random& random) {
  constexpr double kLogSpread = 0.7;
  return settings.stick_hold_s * std::exp(kLogSpread * random.Normal());
}

// Adhesion gives way much sooner under a slightly stronger pull.
inline double HoldWorn_s(double seconds, Vec2 pull_mT_m) {
  const double strength_mT_m = std::max(std::abs(pull_mT_m.x), std::abs(pull_mT_m.y));
  return seconds * std::pow(strength_mT_m / kReferencePull_mT_m, 4);
}

inline Move DrawSideOf(Move push, Random& random) {
  return kAllMoves[(static_cast<int>(push) + (random.Chance(0.5) ? 1 : 3)) % 4];
}

}  // namespace tiltd
