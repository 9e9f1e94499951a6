// The rules for tiles that can turn, as the chance that one move goes wrong in one place.
#pragma once

#include <span>

#include "planner/factory/sturdy/bit_grid.hpp"
#include "planner/factory/sturdy/part_body.hpp"

namespace tiltd {

// A part that slides to a wall, or several that slide into one.
struct Passage {
  Move move = Move::kUp;
  Move move_before = Move::kRight;    // Across `move`. It left each part against a wall.
  std::span<const PartSlide> slides;  // The front one first.
  PartSlide whole;                    // What they make, at rest.
  bool into_outlet = false;           // There it may land as it likes.
  // The pull's slope toward the right of the move. A coil's pull leans toward its axis.
  float lean = 0;
};

// Chances for one copy. They rank layouts; planner/physics predicts.
struct Hazards {
  float catching = 0;  // A leading corner meets a corner of the wall, or of its partner.
  float straying = 0;  // A part drifts or turns too far, or slides off its stop.
  float toppling = 0;  // A stop does not carry its part.
  float misjoining = 0;
  float misfeeding = 0;  // A hopper's second tile slides into the gate.

  [[nodiscard]] float Sum() const {
    return catching + straying + toppling + misjoining + misfeeding;
  }
};

// `open` holds the maze's open cells, and reaches two cells beyond those that the parts sweep.
Hazards FindHazards(const BitGrid& open, const Passage& passage);

}  // namespace tiltd
