// What a factory is asked to be.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string_view>

#include "planner/cuts/decompose.hpp"
#include "planner/factory/layout.hpp"
#include "planner/physics/physical_trial.hpp"

namespace tiltd {

enum class FactoryStrategy : std::uint8_t { kStaged, kSequential };
// Without a goal the factory keeps to the bounds on moves.
enum class FactoryGoal : std::uint8_t { kArea, kFirst, kRate, kSuccess };

// In the order of the enumerations.
inline constexpr std::array<std::string_view, 2> kStrategyNames = {"staged", "sequential"};
inline constexpr std::array<std::string_view, 4> kGoalNames = {"area", "first", "rate", "success"};

struct FactoryRequest {
  FactoryRules rules;
  FactoryStrategy strategy = FactoryStrategy::kStaged;
  CutStyle cuts = CutStyle::kAuto;
  std::optional<FactoryGoal> goal;
  std::optional<Cell> fit;  // The most columns and rows.
  double effort = 1;        // Scales the search; 0 skips it.
  std::optional<Cell> workspace;
  TrialSetup setup;  // The rig's tiles, coils and physics.
  // Searches count from 1. It is called by one thread at a time.
  std::function<void(int search, double share_done)> on_progress = [](int, double) {};
};

}  // namespace tiltd
