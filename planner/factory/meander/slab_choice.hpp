// Chooses the slabs of a meander so that their stops carry them.
#pragma once

#include <vector>

#include "planner/factory/meander/slabs.hpp"

namespace tiltd {

struct SlabChoice {
  SlabTree last_leg;  // It carries the finished part, its one slab, into the outlet.
  int first_delivery = 0;
  int weak_stops = 0;
};

// Some good choices, the earliest first; none has more weak stops than the one before. A column
// convex shape with d cuts has one that delivers by move 6 + 4·⌈log2(1+d)⌉. Any other has one only
// if it is small, and not always then.
std::vector<SlabChoice> ChooseSlabs(const Shape& shape, int latest_delivery);

}  // namespace tiltd
