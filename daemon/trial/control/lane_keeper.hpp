// Leans the pull against the drift of the parts that are on their way.
#pragma once

#include <vector>

#include "planner/model/plan.hpp"
#include "vision/observation.hpp"

namespace tiltd {

class LaneKeeper {
 public:
  LaneKeeper(double most_lean_deg, TileKind kind) : most_lean_deg_(most_lean_deg), kind_(kind) {}

  // The tiles of the next frame give the lanes.
  void Start(Move move);
  // Clockwise, in whole degrees. Allocates nothing once warm.
  double Lean_deg(const std::vector<SeenTile>& tiles);

 private:
  struct Lane {
    int id = 0;
    double across_cells = 0;
    double along_cells = 0;  // In the last frame.
  };

  double most_lean_deg_;
  TileKind kind_;
  Move move_ = Move::kUp;
  std::vector<Lane> lanes_;  // By id.
};

}  // namespace tiltd
