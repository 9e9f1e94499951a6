#include "drivers/virtual_rig/particles/turning_particles.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/virtual_rig/particles/accidents.hpp"

namespace tiltd {
namespace {

constexpr double kKnock_cells = 3;
constexpr double kLeastPush_mT_m = 10;  // Also where the floor has no friction.
constexpr double kStillSpeed_cells_s = 0.5;
// More than these are buried in the well, and would only slow the camera down.
constexpr std::ptrdiff_t kMostTilesShownInOutlet = 256;

CoilShape ShapeOfCoils(const MagnetSettings& magnets) {
  return {.turns = magnets.turns,
          .outer_diameter_mm = magnets.outer_diameter_mm,
          .bore_mm = magnets.bore_mm,
          .length_mm = magnets.length_mm,
          .separation_mm = magnets.separation_mm,
          .core_field_gain = magnets.cores ? magnets.core_field_gain : 1,
          .core_gradient_gain = magnets.cores ? magnets.core_gradient_gain : 1};
}

}  // namespace

TurningParticles::TurningParticles(const Plan& plan, const VirtualSettings& settings,
                                   double tile_mm)
    : board_(plan.board),
      making_{plan.tile_kind, plan.bonding, tile_mm, settings.physics, NorthAtLoading(plan)},
      settings_(settings.particles),
      wiring_(settings.wiring),
      scale_(settings.field.scale),
      coils_(ShapeOfCoils(settings.field), settings.physics.convergence_deg_per_mm) {
  TurningParticles::Load(Random(0));
}

double TurningParticles::friction_mT_m() const {
  return std::max(kLeastPush_mT_m, making_.physics.friction * Weight_mT_m(making_.physics));
}

void TurningParticles::Load(Random random) {
  random_ = random;
  PhysicalMaze& maze = maze_.emplace(board_, making_, Random(random_.Next()));
  const std::size_t count = board_.tiles.size();
  holds_s_.assign(count, 0);
  truth_.assign(count, {});
  tracks_.clear();
  for (const TileState& tile : maze.tiles()) tracks_.push_back({tile.at.x, tile.at.y});
  if (const int faulty = DrawVictim(truth_, settings_.wrong_bond_chance, random_); faulty >= 0) {
    maze.SpoilBonding(faulty);
    truth_[faulty].faulty = true;
  }
  if (!settings_.outlet_keeps_parts || settings_.operator_empties_outlet) in_outlet_.clear();
  is_let_go_ = false;
  push_.reset();
  ReadMaze(1);
}

void TurningParticles::CauseAccidents(Move push) {
  PhysicalMaze& maze = maze_.value();
  for (double& hold_s : holds_s_) hold_s *= kHoldKeptByATurn;
  if (const int stuck = DrawVictim(truth_, settings_.stick_chance, random_); stuck >= 0) {
    holds_s_[stuck] += DrawHold_s(settings_, random_);
    maze.SetStuck(stuck, true);
  }
  if (const int knocked = DrawVictim(truth_, settings_.knock_chance, random_); knocked >= 0) {
    maze.Knock(knocked, ToVec2(Offset(DrawSideOf(push, random_))) * kKnock_cells);
  }
  if (const int lost = DrawVictim(truth_, settings_.loss_chance, random_); lost >= 0) {
    maze.Lose(lost);
  }
}

void TurningParticles::WearHolds(double worn_s) {
  for (int tile = 0; tile < std::ssize(holds_s_); ++tile) {
    if (holds_s_[tile] == 0) continue;
    holds_s_[tile] = std::max(0.0, holds_s_[tile] - worn_s);
    if (holds_s_[tile] == 0) maze_.value().SetStuck(tile, false);
  }
}

void TurningParticles::Advance(double seconds, const Forcing& forcing) {
  const std::optional<Move> push = PushOf(forcing.centre_mT_m, friction_mT_m());
  if (push && push != push_) {
    ++pushes_;
    is_let_go_ = true;
    CauseAccidents(*push);
  }
  push_ = push;
  still_for_s_ += seconds;
  in_outlet_for_s_ += seconds;
  if (in_outlet_for_s_ > kOutletLinger_s && !settings_.outlet_keeps_parts) in_outlet_.clear();
  if (!is_let_go_) return;

  WearHolds(HoldWorn_s(seconds, forcing.centre_mT_m));
  const CoilCurrents coils_A = CurrentsInCoils(wiring_, forcing.outputs_A);
  SixCurrents currents_A{};
  for (std::size_t coil = 0; coil < currents_A.size(); ++coil) {
    currents_A[coil] = coils_A[coil] * scale_;
  }
  PhysicalMaze& maze = maze_.value();
  maze.SetSlope(forcing.slope_mT_m);
  maze.Advance(seconds, [&](Vec2 at_mm) { return coils_.At(currents_A, at_mm); });
  ReadMaze(seconds);
}

void TurningParticles::ReadMaze(double seconds) {
  const TileStates& tiles = maze_.value().tiles();
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    const TileState& tile = tiles[index];
    TilePose& pose = tracks_[index];
    const Vec2 speed = (tile.at - Vec2{pose.x, pose.y}) * (1 / seconds);
    if (Length(speed) > kStillSpeed_cells_s) still_for_s_ = 0;
    pose = {tile.at.x, tile.at.y, speed.x, speed.y, tile.angle_rad};

    Particle& particle = truth_[index];
    if (tile.place == TilePlace::kInWell && !particle.delivered) {
      if (std::ssize(in_outlet_) >= kMostTilesShownInOutlet) in_outlet_.erase(in_outlet_.begin());
      in_outlet_.push_back({.x = pose.x, .y = pose.y, .angle_rad = pose.angle_rad});
      in_outlet_for_s_ = 0;
    }
    particle.at = NearestCell(tile.at * kUnitsPerCell);
    particle.angle_rad = tile.angle_rad;
    particle.colour = tile.colour;
    particle.body = tile.part;
    particle.on_board = tile.place == TilePlace::kInMaze;
    particle.delivered = tile.place == TilePlace::kInWell;
  }
}

std::span<const TilePose> TurningParticles::Poses() {
  poses_.assign(in_outlet_.begin(), in_outlet_.end());
  for (std::size_t index = 0; index < truth_.size(); ++index) {
    if (truth_[index].on_board) poses_.push_back(tracks_[index]);
  }
  return poses_;
}

}  // namespace tiltd
