// From a shape to a verified plan.
#pragma once

#include <string>

#include "planner/factory/factory_request.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxPlannedTiles = 100'000;
inline constexpr int kMaxPlannedCopies = 10'000;
// Checking a plan takes time in proportion to tiles × copies².
inline constexpr std::int64_t kMaxTilesTimesCopiesSquared = 1'000'000'000;
inline constexpr int kMaxSpacing = 50;
inline constexpr double kMaxEffort = 1'000;

struct Factory {
  Plan plan;
  int first_delivery = 0;
  int period = 0;
  int tree_depth = 0;
  std::string missed_goal;  // Why the request's goal was not pursued or not reached; else empty.
  int weak_stops = 0;       // Those that do not carry free tiles. The search has rules of its own.
};

// What a plan with no goal keeps to.
struct MoveBounds {
  int first_delivery = 0;
  int period = 0;
};

MoveBounds BoundsOnMoves(const Shape& shape, const Decomposition& tree);

// The same request always gives the same factory. Throws InputError past the limits, and
// NoPlanError with the reason.
Factory PlanFactory(const Shape& shape, const FactoryRequest& request);

// Why a shape has no tree, with a drawing of the piece that was not parted.
std::string ExplainRefusal(const Shape& shape, const Decomposed& failure);

}  // namespace tiltd
