// The tilt model written the obvious way, cell by cell: the reference for the simulator.
#pragma once

#include <vector>

#include "planner/base/random.hpp"
#include "planner/model/simulator.hpp"

namespace tiltd {

class PlainStepper {
 public:
  PlainStepper(Board board, Bonding bonding);

  std::vector<Part> Step(Move move);
  [[nodiscard]] std::vector<Tile> Tiles() const;

 private:
  [[nodiscard]] int TileAt(Cell cell) const;
  void Mark(bool present);
  void Bond();
  bool AdvanceOneCell(Move move);

  Board board_;
  Bonding bonding_;
  std::vector<int> part_of_;   // Per tile.
  std::vector<int> occupant_;  // Per cell: a tile, or -1.
};

// Walls, outlets and tiles strewn at random densities.
Board RandomBoard(Random& random, int max_side);

}  // namespace tiltd
