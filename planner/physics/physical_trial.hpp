// Plays a plan in the physical model, one coil to a move, and judges it by what it delivers.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/physics/coil_field.hpp"
#include "planner/physics/physics_settings.hpp"
#include "planner/physics/tile_state.hpp"

namespace tiltd {

struct TrialSetup {
  TileKind kind = TileKind::kFree;
  double tile_mm = 0.5;
  PhysicsSettings physics;
  CoilShape coils;
  double pull_mT_m = 900;        // At the coils' centre.
  std::optional<double> move_s;  // Without it, each move lasts until the tiles rest.
};

struct PhysicalDelivery {
  int step = 0;
  bool good = false;
};

struct PhysicalTrial {
  bool succeeded = false;
  std::vector<PhysicalDelivery> deliveries;
  // From step 0, the start. It ends early once the trial cannot succeed.
  std::vector<TileStates> after_step;
  std::vector<std::vector<Vec2>> walls;  // As they were cut for this trial.
};

// Called whenever a free tile could have travelled this far, and in the pause after each move.
inline constexpr double kFrameTravel_cells = 0.5;
using FrameWatcher = std::function<void(int step, const TileStates& tiles)>;

// Refers to the plan, which must outlive it.
class TrialPlayer {
 public:
  TrialPlayer(const Plan& plan, const TrialSetup& setup);

  // Each trial has a maze and tiles of its own, which follow from the two numbers.
  // A plan without a target succeeds if it ends as in the tilt model.
  [[nodiscard]] PhysicalTrial Play(std::uint64_t seed, int trial) const;
  // The same again, up to the end of `last_step`.
  PhysicalTrial Watch(std::uint64_t seed, int trial, int last_step,
                      const FrameWatcher& watcher) const;

  // Whether a trial has succeeded that ends with these deliveries, and these tiles on the grid.
  [[nodiscard]] bool IsSuccess(const std::vector<PhysicalDelivery>& deliveries,
                               const std::optional<std::vector<Tile>>& left) const;

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const TrialSetup& setup() const { return setup_; }
  [[nodiscard]] double frame_s() const { return frame_s_; }

 private:
  const Plan& plan_;
  TrialSetup setup_;
  CoilField coils_;
  double frame_s_;
  std::vector<Tile> planned_end_;
};

}  // namespace tiltd
