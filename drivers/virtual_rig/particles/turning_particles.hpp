// Free tiles and bare magnets: the physical model, in the field of the virtual coils.
#pragma once

#include <optional>
#include <vector>

#include "drivers/virtual_rig/particles/particles.hpp"
#include "drivers/virtual_rig/virtual_settings.hpp"
#include "planner/model/plan.hpp"
#include "planner/physics/physical_maze.hpp"

namespace tiltd {

// Each load is a maze and tiles of its own, as in `check`. The operator keeps the tiles in their
// cells until the first pull, or magnets would creep together while the run waits.
class TurningParticles final : public Particles {
 public:
  // Loaded as the plan says, with seed 0.
  TurningParticles(const Plan& plan, const VirtualSettings& settings, double tile_mm);

  void Load(Random random) override;
  void Advance(double seconds, const Forcing& forcing) override;
  std::span<const TilePose> Poses() override;

  [[nodiscard]] double friction_mT_m() const override;
  [[nodiscard]] int pushes() const override { return pushes_; }
  [[nodiscard]] const std::vector<Particle>& truth() const override { return truth_; }
  [[nodiscard]] double still_for_s() const override { return still_for_s_; }

 private:
  void CauseAccidents(Move push);
  void WearHolds(double worn_s);
  void ReadMaze(double seconds);

  Board board_;
  MazeMaking making_;
  ParticleSettings settings_;
  Calibration wiring_;
  double scale_;
  CoilField coils_;
  Random random_{0};
  std::optional<PhysicalMaze> maze_;
  bool is_let_go_ = false;
  std::optional<Move> push_;
  std::vector<double> holds_s_;  // Per tile, like the next two.
  std::vector<Particle> truth_;
  std::vector<TilePose> tracks_;
  std::vector<TilePose> in_outlet_;
  std::vector<TilePose> poses_;
  double in_outlet_for_s_ = 0;
  double still_for_s_ = 0;
  int pushes_ = 0;
};

}  // namespace tiltd
