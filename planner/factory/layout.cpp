#include "planner/factory/layout.hpp"

#include "planner/analysis/runs.hpp"

namespace tiltd {

Cell Symmetry::operator()(Cell cell) const {
  if (transpose) cell = Transposed(cell);
  return {cell.x * sign.x, cell.y * sign.y};
}

CellBox Symmetry::operator()(const CellBox& box) const {
  return BoxBetween((*this)(box.min), (*this)(box.max));
}

Move Symmetry::operator()(Move move) const {
  return *std::ranges::find(kAllMoves, (*this)(Offset(move)), Offset);
}

Symmetry Symmetry::Inverse() const { return {transpose, transpose ? Transposed(sign) : sign}; }

std::vector<Symmetry> AllSymmetries() {
  std::vector<Symmetry> all;
  for (const Cell sign : {Cell{1, 1}, Cell{-1, 1}, Cell{1, -1}, Cell{-1, -1}}) {
    for (const bool transpose : {false, true}) all.push_back({transpose, sign});
  }
  return all;
}

void AddSweep(std::span<const Cell> part, Cell from, Cell to, std::vector<CellBox>& swept) {
  const Symmetry flat{.transpose = from.y != to.y};
  std::vector<Cell> cells;
  for (const Cell cell : part) cells.push_back(flat(cell));
  std::sort(cells.begin(), cells.end());
  const CellBox way = flat(BoxBetween(from, to));
  std::vector<CellBox> lanes;
  for (const CellBox& run : RowRuns(cells)) {
    const CellBox lane{run.min + way.min, run.max + way.max};
    if (!lanes.empty() && lanes.back().Overlaps(lane)) {
      lanes.back().max = lane.max;
    } else {
      lanes.push_back(lane);
    }
  }
  for (const CellBox& lane : lanes) swept.push_back(flat(lane));
}

BoardRank RankOfBoard(const CellBox& bounds, const BoardLimits& limits) {
  const auto beyond = [&](Cell room) {
    const Cell excess = BoardSize(bounds) - room;
    return std::max(excess.x, 0) + std::max(excess.y, 0);
  };
  const std::optional<Cell>& workspace = limits.workspace;
  return {limits.fit ? beyond(*limits.fit) : 0,
          workspace ? std::min(beyond(*workspace), beyond(Transposed(*workspace))) : 0,
          BoardArea(bounds)};
}

Plan CarvePlan(const FactoryLayout& layout, const Shape& target, const FactoryRules& rules) {
  const CellBox bounds = layout.Bounds().Grown(1);
  Plan plan{.bonding = rules.bonding,
            .moves = layout.cycle,
            .steps = layout.first_delivery + (rules.copies - 1) * layout.period(),
            .copies = rules.copies,
            .target = target,
            .board = MakeBoard(bounds.width(), bounds.height(), Ground::kWall),
            .tile_kind = rules.tiles};
  Board& board = plan.board;
  for (const CellBox& box : layout.swept) {
    ForEachCell(box, [&](Cell cell) { board.Set(cell - bounds.min, Ground::kFree); });
  }
  ForEachCell(layout.outlet, [&](Cell cell) {
    if (!board.IsWall(cell - bounds.min)) board.Set(cell - bounds.min, Ground::kOutlet);
  });
  for (const HopperStock& stock : layout.stock) {
    ForEachCell(stock.cells, [&](Cell cell) {
      board.tiles.push_back({cell - bounds.min, stock.colour});
    });
  }
  std::sort(board.tiles.begin(), board.tiles.end());
  return plan;
}

}  // namespace tiltd
