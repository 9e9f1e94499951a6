#include "daemon/trial/control/motion_watch.hpp"

#include <algorithm>
#include <cmath>

namespace tiltd {

bool MotionWatch::Advanced(const std::vector<SeenTile>& tiles) {
  const auto by_id = [](const SeenTile& a, const SeenTile& b) { return a.id < b.id; };
  bool advanced = false;
  bool has_newcomer = false;
  for (const SeenTile& tile : tiles) {
    const auto anchor = std::lower_bound(anchors_.begin(), anchors_.end(), tile, by_id);
    if (anchor == anchors_.end() || anchor->id != tile.id) {
      has_newcomer = true;  // Not progress: a flickering speck would keep a push alive.
    } else if (std::abs(tile.x - anchor->x) + std::abs(tile.y - anchor->y) > travel_cells_) {
      advanced = true;
    }
  }
  if (advanced || has_newcomer) {
    anchors_ = tiles;
    std::sort(anchors_.begin(), anchors_.end(), by_id);
  }
  return advanced;
}

bool IsStill(const std::vector<SeenTile>& tiles) {
  constexpr double kJitter_cells = 0.15;
  return std::all_of(tiles.begin(), tiles.end(),
                     [](const SeenTile& tile) { return tile.moved_cells < kJitter_cells; });
}

}  // namespace tiltd
