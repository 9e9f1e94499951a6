#include "daemon/trial/control/lane_keeper.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/trial/control/seen_parts.hpp"

namespace tiltd {

void LaneKeeper::Start(Move move) {
  move_ = move;
  lanes_.clear();
}

// One pull serves all, so the furthest drifts to either side are set against each other.
double LaneKeeper::Lean_deg(const std::vector<SeenTile>& tiles) {
  constexpr double kLeastTravel_cells = 0.08;  // Per frame.
  constexpr double kLean_deg_per_cell = 20;
  constexpr double kFurthestDrift_cells = 1.5;
  constexpr double kSamePlace_cells = 0.4;
  const auto in_lane = [&](const SeenTile& tile) {
    return TurnedBack(PlaceOf(tile), ToVec2(Offset(move_)));
  };
  // The tail of a part that yaws swings one way and its head the other. It is the head that
  // catches.
  const auto leads = [&](const SeenTile& tile) {
    const Vec2 ahead = PlaceOf(tile) + ToVec2(Offset(move_));
    return std::ranges::none_of(tiles, [&](const SeenTile& other) {
      return Gap_cells(PlaceOf(other), ahead) < kSamePlace_cells;
    });
  };
  if (lanes_.empty()) {
    for (const SeenTile& tile : tiles) {
      // A chain of magnets swings to the field, which is no drift, so both its ends count.
      if (kind_ == TileKind::kMagnets || leads(tile))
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
  return std::round(std::clamp(lean_deg, -most_lean_deg_, most_lean_deg_)) + 0.0;  // Never -0.
}

}  // namespace tiltd
