// A factory as the legs that its parts travel. Where they lie follows from their lengths.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "planner/factory/sturdy/short_cycle.hpp"

namespace tiltd {

enum class LegSource : std::uint8_t { kUndecided, kEarlierLegs, kHopper };

// What one piece does in one step.
struct DraftLeg {
  static constexpr int kNone = -1;

  int piece = 0;
  Cell corner;  // In the whole shape.
  int step = 0;
  int travel = 0;
  int next = kNone;  // The leg that starts where this one ends. Legs that share it join.
  // The parts of its join that it cannot overtake, as bits from the front one on.
  std::uint32_t behind = 0;
  LegSource source = LegSource::kUndecided;
};

struct Draft {
  ShortCycle cycle;
  // The first is the leg into the outlet, and each comes after its next one. Those of a join stand
  // together, the front one first.
  std::vector<DraftLeg> legs;
  std::array<bool, 2> flared{};  // The outlet is a cell wider on the right, and on the left.
  Cell padding;  // As in FactoryLayout. It decides which way the pull leans at each place.
  bool is_growing = false;  // Its last leg may be that of a piece of the shape.
};

// Costs are in units of the logarithm of the board's area. One bad place must not hide the others,
// so the cost of a hazard levels off.
inline float CostOfHazard(float chance) {
  constexpr float kSmallChance = 0.01F;
  constexpr float kCostOfFailing = 6;
  return std::log1p(chance / kSmallChance) + kCostOfFailing * chance;
}

}  // namespace tiltd
