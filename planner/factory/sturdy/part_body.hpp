// A piece as a rigid body: its faces, and how readily it turns.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/factory/sturdy/short_cycle.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// A tile's face that no other tile covers.
struct PartFace {
  Cell outside;  // The cell that it faces, from the part's corner.
  // The tile's centre from the part's, in cells.
  float ahead = 0;
  float aside = 0;
  bool leads = false;  // A side face that ends in a corner at the front.
};

// The part as one move sees it.
struct PartProfile {
  std::vector<CellBox> lanes;  // Its runs along the move.
  std::vector<PartFace> front;
  std::array<std::vector<PartFace>, 2> sides;  // Right, then left.
  // Unequal drag on its tiles turns it by about this much for each cell of travel.
  float yaw_rad_per_cell = 0;
};

// The shape may be up to 64 cells wide.
struct PartBody {
  explicit PartBody(const Shape& shape);

  [[nodiscard]] const PartProfile& Facing(Move move) const {
    return profiles[static_cast<int>(move)];
  }
  [[nodiscard]] int LengthAlong(Move move) const {
    return IsHorizontal(move) ? bounds.width() : bounds.height();
  }
  [[nodiscard]] bool Has(Cell cell) const {
    return bounds.Contains(cell) && (rows[cell.y] >> cell.x & 1) != 0;
  }

  int tiles = 0;
  std::uint64_t hash = 1;
  CellBox bounds;
  float turning_drag = 0;  // In units of one tile's drag at an arm of one cell.
  std::vector<std::uint64_t> rows;
  std::array<PartProfile, 4> profiles;
};

// One part's travel in one move.
struct PartSlide {
  const PartBody* body = nullptr;
  Cell end;  // Of its corner.
  int travel = 0;
  bool from_hopper = false;

  [[nodiscard]] CellBox Sweep(const CellBox& box, Move move) const {
    return BoxAround(box + end, box + (end - Offset(move) * travel));
  }
};

}  // namespace tiltd
