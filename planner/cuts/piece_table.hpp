// Numbers the pieces that a search meets, so that equal ones share what is known of them.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <unordered_map>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// A piece, and where its bounding box has its top left corner.
struct PlacedPiece {
  int piece = 0;
  Cell corner;
};

class PieceTable {
 public:
  // A new shape gets the number size().
  PlacedPiece Add(std::span<const CellBox> boxes);

  // References stay valid.
  const Shape& operator[](int piece) const { return shapes_[piece]; }
  [[nodiscard]] std::size_t size() const { return shapes_.size(); }

 private:
  std::deque<Shape> shapes_;
  std::unordered_multimap<std::uint64_t, int> by_hash_;
};

}  // namespace tiltd
