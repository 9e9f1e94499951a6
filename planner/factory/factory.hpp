// From a shape to a verified plan.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "planner/cuts/decompose.hpp"
#include "planner/factory/layout.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxPlannedTiles = 100'000;
inline constexpr int kMaxPlannedCopies = 10'000;
// Checking a plan takes time in proportion to tiles × copies².
inline constexpr std::int64_t kMaxTilesTimesCopiesSquared = 1'000'000'000;
inline constexpr int kMaxSpacing = 50;
inline constexpr double kMaxEffort = 1'000;

// Beyond these a factory gets the staged layout, with no search for a smaller one.
inline constexpr int kMaxSearchedTiles = 200;
inline constexpr int kMaxSearchedStock = 30'000;  // Tiles × copies.
inline constexpr int kMaxSearchedSpacing = 8;

enum class FactoryStrategy : std::uint8_t { kStaged, kSequential };
// Without a goal the factory is the smallest that keeps to the bounds on moves.
enum class FactoryGoal : std::uint8_t { kArea, kFirst, kRate };

// In the order of the enumerations.
inline constexpr std::array<std::string_view, 2> kStrategyNames = {"staged", "sequential"};
inline constexpr std::array<std::string_view, 3> kGoalNames = {"area", "first", "rate"};

struct FactoryRequest {
  FactoryRules rules;
  FactoryStrategy strategy = FactoryStrategy::kStaged;
  CutStyle cuts = CutStyle::kAuto;
  std::optional<FactoryGoal> goal;
  std::optional<Cell> fit;  // The most columns and rows.
  double effort = 1;        // Scales the search for a small layout; 0 skips it.
};

struct Factory {
  Plan plan;
  int first_delivery = 0;
  int period = 0;
  int tree_depth = 0;
  std::string missed_goal;  // Why the request's goal was not pursued or not reached; else empty.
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
