#include "drivers/virtual_rig/particles/bodies.hpp"

#include <algorithm>
#include <cstdlib>

namespace tiltd {
namespace {

int Component(Cell vector, Cell axis) { return vector.x * axis.x + vector.y * axis.y; }

}  // namespace

Bodies::Bodies(Board board, Bonding bonding)
    : board_(std::move(board)), bonding_(bonding), occupant_(board_.ground.size(), -1) {
  contacts_.reserve(6 * board_.tiles.size());
  moved_.reserve(board_.tiles.size());
}

void Bodies::Load(int faulty) {
  for (int index = 0; index < std::ssize(particles_); ++index) TakeOffBoard(index);
  particles_.clear();
  for (const Tile& tile : board_.tiles) {
    const int index = static_cast<int>(particles_.size());
    particles_.push_back({tile.cell * kUnitsPerCell, tile.colour, index, index == faulty});
    occupant_[board_.IndexOf(tile.cell)] = index;
  }
  for (int index = 0; index < std::ssize(particles_); ++index) BondNeighbours(index);
}

void Bodies::TakeOffBoard(int index) {
  Particle& particle = particles_[index];
  if (particle.on_board) occupant_[board_.IndexOf(particle.NearestCell())] = -1;
  particle.on_board = false;
}

int Bodies::ParticleIn(Cell cell) const {
  return board_.Contains(cell) ? occupant_[board_.IndexOf(cell)] : -1;
}

bool Bodies::Attract(const Particle& a, const Particle& b) const {
  const bool should =
      bonding_ == Bonding::kUnlike ? a.colour != b.colour : bonding_ == Bonding::kAny;
  return should != (a.faulty || b.faulty);
}

// Walls shorten `units` at once. Other bodies may move too, so they become contacts.
void Bodies::FindObstacles(const Particle& particle, Cell forward, int& units) {
  const Cell sideways{forward.y, forward.x};
  for (int ahead = 0; ahead <= 2; ++ahead) {
    for (int aside = -1; aside <= 1; ++aside) {
      const Cell cell = particle.NearestCell() + forward * ahead + sideways * aside;
      const int other = ParticleIn(cell);
      if (other < 0 ? !board_.IsWall(cell) : particles_[other].body == particle.body) continue;
      const Cell apart = (other < 0 ? cell * kUnitsPerCell : particles_[other].at) - particle.at;
      const int lead = Component(apart, forward);
      const int offset = std::abs(Component(apart, sideways));
      if (lead <= 0) continue;
      if (offset < kUnitsPerCell && other < 0) {
        units = std::min(units, lead - kUnitsPerCell);
      } else if (offset < kUnitsPerCell) {
        contacts_.push_back({particle.body, particles_[other].body, lead - kUnitsPerCell});
      } else if (offset == kUnitsPerCell && other >= 0 && Attract(particle, particles_[other])) {
        contacts_.push_back({particle.body, particles_[other].body, lead});  // Caught in passing.
      }
    }
  }
}

bool Bodies::Slide(Move direction, std::vector<int>& units) {
  const Cell forward = Offset(direction);
  contacts_.clear();
  for (const Particle& particle : particles_) {
    if (particle.on_board && units[particle.body] > 0) {
      FindObstacles(particle, forward, units[particle.body]);
    }
  }
  for (bool settled = false; !settled;) {
    settled = true;
    for (const Contact& contact : contacts_) {
      if (units[contact.follower] <= units[contact.leader] + contact.gap) continue;
      units[contact.follower] = units[contact.leader] + contact.gap;
      settled = false;
    }
    std::reverse(contacts_.begin(), contacts_.end());
  }

  moved_.clear();
  for (int index = 0; index < std::ssize(particles_); ++index) {
    Particle& particle = particles_[index];
    if (!particle.on_board || units[particle.body] <= 0) continue;
    occupant_[board_.IndexOf(particle.NearestCell())] = -1;
    particle.at = particle.at + forward * units[particle.body];
    moved_.push_back(index);
  }
  for (const int index : moved_) occupant_[board_.IndexOf(particles_[index].NearestCell())] = index;
  for (const int index : moved_) BondNeighbours(index);
  return !moved_.empty();
}

void Bodies::BondNeighbours(int index) {
  const Particle& particle = particles_[index];
  for (const Move side : kAllMoves) {
    const int other = ParticleIn(particle.NearestCell() + Offset(side));
    if (other < 0) continue;
    const Particle& neighbour = particles_[other];
    const int absorbed = neighbour.body;
    if (absorbed == particle.body || neighbour.at != particle.at + Offset(side) * kUnitsPerCell ||
        !Attract(particle, neighbour)) {
      continue;
    }
    for (Particle& each : particles_) {
      if (each.body == absorbed) each.body = particle.body;
    }
  }
}

}  // namespace tiltd
