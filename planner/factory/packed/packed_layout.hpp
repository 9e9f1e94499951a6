// Searches for a small factory of period 4, in which routes cross and share their walls.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "planner/factory/layout.hpp"

namespace tiltd {

inline constexpr std::int64_t kDefaultWorkPerTile = 12'000'000;

struct PackingRequest {
  FactoryRules rules;
  int latest_delivery = 0;
  int moves_to_spare = 0;  // How much later than the soonest possible the delivery may be.
  std::optional<Cell> fit;
  std::optional<Cell> workspace;   // Is aimed at, upright or turned, if it seems within reach.
  std::int64_t starting_area = 0;  // Of a board that is known to be large enough.
  std::int64_t work = 0;
  std::uint64_t seed = 0;
  std::function<void(std::int64_t spent)> on_work = [](std::int64_t) {};  // Since the last call.
};

// Empty if none was found. The result may exceed `fit`.
std::optional<FactoryLayout> PackFactory(const Shape& shape, const PackingRequest& request);

}  // namespace tiltd
