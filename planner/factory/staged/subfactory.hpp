// The part of a staged factory that makes one piece, and sends it out along a clear line.
#pragma once

#include <vector>

#include "planner/factory/layout.hpp"

namespace tiltd {

struct Subfactory {
  FactoryLayout layout;
  std::vector<CellBox> outline;  // A few boxes that cover the layout.
  std::vector<Cell> piece;       // In the whole shape's coordinates.
  Cell at;                       // The piece's offset just before it leaves.

  [[nodiscard]] CellBox PieceBox() const { return BoxAround(piece); }
  void Shift(Cell by);
  void Turn(const Symmetry& symmetry);
  // Carves the piece's way to a new offset.
  void SlideTo(Cell to);
  // Takes in another subfactory's layout and piece.
  void Merge(Subfactory other);
};

}  // namespace tiltd
