// Tiles that cannot turn, and all feel the pull that is at the coils' centre.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "drivers/virtual_rig/particles/particle_settings.hpp"
#include "drivers/virtual_rig/particles/particles.hpp"

namespace tiltd {

class GuidedParticles final : public Particles {
 public:
  // Loaded as the board says, with seed 0.
  GuidedParticles(const Board& board, Bonding bonding, const ParticleSettings& settings);

  void Load(Random random) override;
  void Advance(double seconds, const Forcing& forcing) override;
  std::span<const TilePose> Poses() override;

  [[nodiscard]] double friction_mT_m() const override { return settings_.friction_mT_m; }
  [[nodiscard]] int pushes() const override { return pushes_; }
  [[nodiscard]] const std::vector<Particle>& truth() const override { return bodies_.particles(); }
  [[nodiscard]] double still_for_s() const override { return still_for_s_; }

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
