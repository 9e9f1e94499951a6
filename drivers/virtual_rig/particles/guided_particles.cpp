#include "drivers/virtual_rig/particles/guided_particles.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/virtual_rig/particles/accidents.hpp"

namespace tiltd {
namespace {

constexpr int kLaneGuide = kUnitsPerCell / 4;  // Clearance forgives this much misalignment.

double InCells(int units) { return 1.0 * units / kUnitsPerCell; }

}  // namespace

GuidedParticles::GuidedParticles(const Board& board, Bonding bonding,
                                 const ParticleSettings& settings)
    : settings_(settings), bodies_(board, bonding), units_(board.tiles.size()) {
  poses_.reserve(2 * board.tiles.size());
  in_outlet_.reserve(board.tiles.size());
  GuidedParticles::Load(Random(0));
}

void GuidedParticles::Load(Random random) {
  random_ = random;
  const int count = static_cast<int>(units_.size());
  const bool has_faulty = count > 0 && random_.Chance(settings_.wrong_bond_chance);
  bodies_.Load(has_faulty ? random_.Between(0, count - 1) : -1);
  motions_.assign(count, {});
  tracks_.clear();
  for (const Particle& each : truth()) tracks_.push_back({InCells(each.at.x), InCells(each.at.y)});
  if (!settings_.outlet_keeps_parts || settings_.operator_empties_outlet) in_outlet_.clear();
  push_.reset();
}

// A part falls into the well once the pull that holds it against the wall lets go.
void GuidedParticles::DropDeliveredBodies() {
  std::fill(units_.begin(), units_.end(), 1);
  for (const Particle& particle : truth()) {
    if (particle.on_board && !bodies_.board().IsOutlet(particle.NearestCell())) {
      units_[particle.body] = 0;
    }
  }
  for (int index = 0; index < std::ssize(truth()); ++index) {
    const Particle& particle = truth()[index];
    if (!particle.on_board || units_[particle.body] == 0) continue;
    bodies_.Deliver(index);
    const TilePose pose{InCells(particle.at.x), InCells(particle.at.y)};
    std::erase_if(in_outlet_, [&](const TilePose& below) {
      return std::abs(below.x - pose.x) < 1 && std::abs(below.y - pose.y) < 1;
    });
    in_outlet_.push_back(pose);
    in_outlet_for_s_ = 0;
  }
}

void GuidedParticles::CauseAccidents(Move push) {
  const auto victim = [&](double chance) { return DrawVictim(truth(), chance, random_); };
  if (const int stuck = victim(settings_.stick_chance); stuck >= 0) {
    motions_[truth()[stuck].body].hold_s += DrawHold_s(settings_, random_);
  }
  if (const int knocked = victim(settings_.knock_chance); knocked >= 0) {
    const Move side = DrawSideOf(push, random_);
    do {
      std::fill(units_.begin(), units_.end(), 0);
      units_[truth()[knocked].body] = kLongestSlide;
    } while (bodies_.Slide(side, units_));
  }
  if (const int lost = victim(settings_.loss_chance); lost >= 0) bodies_.TakeOffBoard(lost);
}

void GuidedParticles::ChangePush(std::optional<Move> push) {
  if (push_) DropDeliveredBodies();
  push_ = push;
  if (!push) return;
  ++pushes_;
  for (Motion& motion : motions_) {
    motion.speed_share = 1 + random_.Uniform(-settings_.speed_spread, settings_.speed_spread);
    motion.delay_s = random_.Uniform(0, settings_.start_delay_s);
    motion.hold_s *= kHoldKeptByATurn;
  }
  CauseAccidents(*push);
}

// Drag rules at this scale, so speed follows force with no inertia.
void GuidedParticles::Drift(double seconds, Move direction, double pull_mT_m) {
  const double excess =
      (pull_mT_m - settings_.friction_mT_m) / (kReferencePull_mT_m - settings_.friction_mT_m);
  if (excess <= 0) return;
  const double mean_units = settings_.speed_cells_per_s * excess * seconds * kUnitsPerCell;
  const int slices =
      1 + static_cast<int>(mean_units * (1 + settings_.speed_spread) / kLongestSlide);
  for (int slice = 0; slice < slices; ++slice) {
    for (std::size_t body = 0; body < motions_.size(); ++body) {
      const Motion& motion = motions_[body];
      const bool loose = motion.delay_s <= 0 && motion.hold_s <= 0;
      units_[body] = loose ? static_cast<int>(mean_units * motion.speed_share / slices) : 0;
    }
    if (bodies_.Slide(direction, units_)) still_for_s_ = 0;
  }
}

void GuidedParticles::EaseIntoLanes(Move push) {
  for (const Move side : kAllMoves) {
    if (IsHorizontal(side) == IsHorizontal(push)) continue;
    std::fill(units_.begin(), units_.end(), 0);
    bool any = false;
    for (const Particle& particle : truth()) {
      const Cell off = particle.NearestCell() * kUnitsPerCell - particle.at;
      const int units = off.x * Offset(side).x + off.y * Offset(side).y;
      if (!particle.on_board || units <= 0 || units > kLaneGuide) continue;
      units_[particle.body] = units;
      any = true;
    }
    if (any) bodies_.Slide(side, units_);
  }
}

void GuidedParticles::Advance(double seconds, const Forcing& forcing) {
  const auto [pull_x_mT_m, pull_y_mT_m] = forcing.centre_mT_m;
  const Move along_x = pull_x_mT_m > 0 ? Move::kRight : Move::kLeft;
  const Move along_y = pull_y_mT_m > 0 ? Move::kDown : Move::kUp;
  const double x_mT_m = std::abs(pull_x_mT_m);
  const double y_mT_m = std::abs(pull_y_mT_m);
  const std::optional<Move> push = PushOf(forcing.centre_mT_m, settings_.friction_mT_m);
  if (push != push_) ChangePush(push);

  still_for_s_ += seconds;
  in_outlet_for_s_ += seconds;
  if (in_outlet_for_s_ > kOutletLinger_s && !settings_.outlet_keeps_parts) in_outlet_.clear();
  if (push) {
    const double wear_s = HoldWorn_s(seconds, forcing.centre_mT_m);
    for (Motion& motion : motions_) {
      motion.delay_s -= seconds;
      motion.hold_s = std::max(0.0, motion.hold_s - wear_s);
    }
    if (std::min(x_mT_m, y_mT_m) <= settings_.friction_mT_m) EaseIntoLanes(*push);
    Drift(seconds, along_x, x_mT_m);
    Drift(seconds, along_y, y_mT_m);
  }
  for (std::size_t index = 0; index < truth().size(); ++index) {
    TilePose& pose = tracks_[index];
    const double x = InCells(truth()[index].at.x);
    const double y = InCells(truth()[index].at.y);
    pose = {x, y, (x - pose.x) / seconds, (y - pose.y) / seconds};
  }
}

std::span<const TilePose> GuidedParticles::Poses() {
  poses_.assign(in_outlet_.begin(), in_outlet_.end());
  for (std::size_t index = 0; index < truth().size(); ++index) {
    if (truth()[index].on_board) poses_.push_back(tracks_[index]);
  }
  return poses_;
}

}  // namespace tiltd
