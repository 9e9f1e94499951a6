#include "planner/factory/sturdy/part_body.hpp"

#include <cmath>

#include "planner/analysis/runs.hpp"
#include "planner/factory/sturdy/bit_grid.hpp"

namespace tiltd {

PartBody::PartBody(const Shape& shape)
    : tiles(static_cast<int>(shape.cells.size())),
      bounds{{}, {shape.width - 1, shape.height - 1}},
      rows(shape.height) {
  constexpr float kDragScatter = 0.15F;
  constexpr float kOwnTurningDrag = 0.58F;  // Stokes's law for a sphere of about a tile's size.
  Cell sum;
  for (const Cell cell : shape.cells) {
    rows[cell.y] |= std::uint64_t{1} << cell.x;
    sum = sum + cell;
  }
  for (const std::uint64_t row : rows) hash = MixHash(hash, row);
  for (const Move move : kAllMoves) {
    PartProfile& profile = profiles[static_cast<int>(move)];
    profile.lanes = IsHorizontal(move) ? RowRuns(shape.cells) : ColumnRuns(shape);
    float spread = 0;
    turning_drag = 0;
    for (const Cell cell : shape.cells) {
      const float ahead = static_cast<float>(Along(cell * tiles - sum, move)) / tiles;
      const float aside = static_cast<float>(Along(cell * tiles - sum, RightOf(move))) / tiles;
      spread += aside * aside;
      turning_drag += ahead * ahead + aside * aside + kOwnTurningDrag;
      const bool leads = !Has(cell + Offset(move));
      if (leads) profile.front.push_back({cell + Offset(move), ahead, aside});
      for (const int side : {0, 1}) {
        const Cell outside = cell + Offset(RightOf(move)) * (1 - 2 * side);
        if (!Has(outside)) profile.sides[side].push_back({outside, ahead, aside, leads});
      }
    }
    profile.yaw_rad_per_cell = kDragScatter * std::sqrt(spread) / turning_drag;
  }
}

}  // namespace tiltd
