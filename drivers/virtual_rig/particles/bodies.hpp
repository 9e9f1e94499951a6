// Rigid bodies of square tiles at continuous positions: how they collide and bond.
// Nothing here is shared with the planner's simulator, or their agreement would prove nothing.
#pragma once

#include <cstdint>
#include <vector>

#include "planner/model/board.hpp"

namespace tiltd {

// Positions are whole numbers of this fraction of a cell, so that contact is exact.
inline constexpr int kUnitsPerCell = 1024;
inline constexpr int kLongestSlide = kUnitsPerCell / 2;

struct Particle {
  Cell at;  // In units.
  Colour colour = Colour::kRed;
  int body = 0;          // The index of one of the body's particles.
  bool faulty = false;   // Bonds exactly where it should not.
  bool on_board = true;  // False once lost, or dropped into the outlet.
  bool delivered = false;
  double angle_rad = 0;

  [[nodiscard]] Cell NearestCell() const {
    return {(at.x + kUnitsPerCell / 2) / kUnitsPerCell, (at.y + kUnitsPerCell / 2) / kUnitsPerCell};
  }
};

class Bodies {
 public:
  Bodies(Board board, Bonding bonding);

  // Puts the board's tiles in their cells. `faulty` is the index of one of them, or -1.
  void Load(int faulty);

  // Slides each body by up to units[body], at most kLongestSlide, and leaves there how far it went.
  // Returns whether anything moved.
  bool Slide(Move direction, std::vector<int>& units);

  void TakeOffBoard(int index);
  void Deliver(int index) {
    TakeOffBoard(index);
    particles_[index].delivered = true;
  }

  [[nodiscard]] const std::vector<Particle>& particles() const { return particles_; }
  [[nodiscard]] const Board& board() const { return board_; }

 private:
  struct Contact {
    int follower;
    int leader;
    int gap;
  };

  [[nodiscard]] int ParticleIn(Cell cell) const;
  [[nodiscard]] bool Attract(const Particle& a, const Particle& b) const;
  void FindObstacles(const Particle& particle, Cell forward, int& units);
  void BondNeighbours(int index);

  Board board_;
  Bonding bonding_;
  std::vector<Particle> particles_;
  std::vector<int> occupant_;  // Per cell: the particle nearest to it, or -1.
  std::vector<Contact> contacts_;
  std::vector<int> moved_;
};

}  // namespace tiltd
