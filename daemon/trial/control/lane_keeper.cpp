#include "daemon/trial/control/lane_keeper.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/trial/control/seen_parts.hpp"

namespace tiltd {

void LaneKeeper::Start(Move move, std::optional<Move> last_move) {
  move_ = move;
  lanes_.clear();
  bias_deg_ = last_move ? (getenv("BIAS") ? atof(getenv("BIAS")) : 0) * Cross(ToVec2(Offset(move)), ToVec2(Offset(*last_move))) : 0;
}

double LaneKeeper::Lean_deg(const std::vector<SeenTile>& tiles) {
  constexpr double kLeastTravel_cells = 0.08;  // Per frame.
  constexpr double kLean_deg_per_cell = 20;
  constexpr double kFurthestDrift_cells = 1.5;
  const auto in_lane = [&](const SeenTile& tile) {
    return TurnedBack(PlaceOf(tile), ToVec2(Offset(move_)));
  };
  if (lanes_.empty()) {
    for (const SeenTile& tile : tiles) {
      lanes_.push_back({tile.id, in_lane(tile).y, in_lane(tile).x});
    }
    std::ranges::sort(lanes_, {}, &Lane::id);
  }
  double least_cells = 0;
  double most_cells = 0;
  for (const SeenTile& tile : tiles) {
    const auto lane = std::ranges::lower_bound(lanes_, tile.id, {}, &Lane::id);
    if (lane == lanes_.end() || lane->id != tile.id) continue;
    const Vec2 at = in_lane(tile);
    const double drift_cells = at.y - lane->across_cells;
    const bool is_moving = at.x - std::exchange(lane->along_cells, at.x) >= kLeastTravel_cells;
    if (!is_moving || std::abs(drift_cells) > kFurthestDrift_cells) continue;
    least_cells = std::min(least_cells, drift_cells);
    most_cells = std::max(most_cells, drift_cells);
  }
  const double lean_deg = -kLean_deg_per_cell * (least_cells + most_cells);
  return std::round(bias_deg_ + std::clamp(lean_deg, -settings_.lean_deg, settings_.lean_deg)) + 0.0;
}

}  // namespace tiltd
