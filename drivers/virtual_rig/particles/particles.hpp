// The virtual workspace: bodies in oil under a pull, with drag, friction and accidents.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "drivers/virtual_rig/optics/renderer.hpp"
#include "drivers/virtual_rig/particles/bodies.hpp"
#include "drivers/virtual_rig/particles/particle_settings.hpp"
#include "planner/base/random.hpp"

namespace tiltd {

class Particles {
 public:
  // Loaded as the board says, with seed 0.
  Particles(const Board& board, Bonding bonding, const ParticleSettings& settings);

  // Loads the board afresh. All that happens until the next load follows from `random`.
  void Load(Random random);

  // The pull is along the board's axes: x to the right, y down.
  void Advance(double seconds, double pull_x_mT_m, double pull_y_mT_m);

  // What a camera can see, delivered parts that still lie in the outlet included.
  std::span<const TilePose> Poses();

  // How often the pull has risen above friction or turned.
  [[nodiscard]] int pushes() const { return pushes_; }

  // Ground truth, for tests.
  [[nodiscard]] const std::vector<Particle>& truth() const { return bodies_.particles(); }
  [[nodiscard]] double still_for_s() const { return still_for_s_; }

 private:
  // Indexed by body.
  struct Motion {
    double speed_share = 1;
    double delay_s = 0;
    double hold_s = 0;  // How much longer it would resist the reference pull.
  };

  void ChangePush(std::optional<Move> push);
  void DropDeliveredBodies();
  void CauseAccidents(Move push);
  void Drift(double seconds, Move direction, double pull_mT_m);
  void EaseIntoLanes(Move push);
  int PickParticleOnBoard();

  ParticleSettings settings_;
  Bodies bodies_;
  Random random_{0};
  std::optional<Move> push_;  // Where the pull mainly points, if it beats friction.
  std::vector<Motion> motions_;
  std::vector<int> units_;
  std::vector<TilePose> tracks_;  // Per particle: its place and speed after the last Advance.
  std::vector<TilePose> in_outlet_;
  std::vector<TilePose> poses_;
  double in_outlet_for_s_ = 0;
  double still_for_s_ = 0;
  int pushes_ = 0;
};

}  // namespace tiltd
