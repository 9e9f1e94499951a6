// Which of the tiles in a picture form a part, and what shape it has at whatever angle it lies.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "planner/physics/plane.hpp"
#include "vision/observation.hpp"

namespace tiltd {

inline Vec2 PlaceOf(const SeenTile& tile) { return {tile.x, tile.y}; }

// The larger of the two distances along the axes.
inline double Gap_cells(Vec2 a, Vec2 b) {
  return std::max(std::abs(a.x - b.x), std::abs(a.y - b.y));
}

// Bonds cannot be seen, so tiles count as one part if they lie face to face and could bond.
// Find allocates nothing once warm.
class PartFinder {
 public:
  void Find(std::span<const SeenTile> tiles, Bonding bonding);

  [[nodiscard]] const std::vector<std::span<const SeenTile>>& parts() const { return parts_; }

 private:
  std::vector<SeenTile> waiting_;  // From the top down.
  std::vector<bool> is_taken_;
  std::vector<SeenTile> by_part_;
  std::vector<std::span<const SeenTile>> parts_;
};

// A part, turned to the nearest right angle about its centre.
struct StraightPart {
  std::vector<Cell> sites;  // One for each tile, in their order.
  Vec2 origin;              // Where site (0, 0) then lies on the board.
  double tilt_deg = 0;      // How far it was turned. 0 for a lone tile.

  [[nodiscard]] std::vector<Cell> CellsAt(Cell origin_cell) const;
};

// Empty if the tiles do not lie on one grid.
std::optional<StraightPart> Straighten(std::span<const SeenTile> part);

}  // namespace tiltd
