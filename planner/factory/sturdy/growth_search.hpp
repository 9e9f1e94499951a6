// Finds first drafts by following one piece as it grows, step by step, into the shape.
#pragma once

#include <vector>

#include "planner/factory/sturdy/drafter.hpp"

namespace tiltd {

// Complete and without faults, the best first. `width` is how many drafts are kept for each step
// and size of piece; the work grows in proportion.
std::vector<Draft> GrowDrafts(const Recipes& recipes, const SturdyAims& aims, int width,
                              std::uint64_t seed);

}  // namespace tiltd
