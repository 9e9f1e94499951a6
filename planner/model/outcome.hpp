// Plays a whole plan in the simulator and judges it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/model/simulator.hpp"

namespace tiltd {

struct Outcome {
  bool success = false;
  std::vector<int> deliveries;  // The step of each good delivery.
  int wrong_deliveries = 0;
  std::vector<Tile> tiles;  // Left on the board, in reading order.

  friend bool operator==(const Outcome&, const Outcome&) = default;
};

Shape ShapeOf(const Part& part);

// Without a target, no delivery is wrong.
bool IsGoodDelivery(const Plan& plan, const Part& part);

// Whether a plan that has made all its steps, with these deliveries, has succeeded.
bool Succeeds(const Plan& plan, int good_deliveries, int wrong_deliveries);

// In lock-step, or with a seed at random speeds.
Outcome Simulate(const Plan& plan, std::optional<std::uint64_t> speed_seed = std::nullopt);

// Whether `runs` seeded runs at random speeds all end like the run in lock-step.
bool IsTimingSafe(const Plan& plan, int runs, std::uint64_t seed = 1);

}  // namespace tiltd
