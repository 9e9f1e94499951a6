// Leans the pull against the drift of the tiles that are on their way.
#pragma once

#include <vector>

#include "daemon/trial/control/steering_settings.hpp"
#include "vision/observation.hpp"

namespace tiltd {

class LaneKeeper {
 public:
  explicit LaneKeeper(const SteeringSettings& settings) : settings_(settings) {}

  // The tiles of the next frame give the lanes.
  void Start(Move move, std::optional<Move> last_move);
  // Clockwise, in whole degrees. Allocates nothing once warm.
  double Lean_deg(const std::vector<SeenTile>& tiles);

 private:
  struct Lane {
    int id = 0;
    double across_cells = 0;
    double along_cells = 0;  // In the last frame.
  };

  SteeringSettings settings_;
  Move move_ = Move::kUp;
  double bias_deg_ = 0;
  std::vector<Lane> lanes_;  // By id.
};

}  // namespace tiltd
