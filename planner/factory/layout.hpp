// A factory as the cells that its parts sweep. Everything else is wall.
#pragma once

#include <compare>
#include <optional>
#include <span>
#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

// What every layout of one request has in common.
struct FactoryRules {
  int copies = 1;
  Bonding bonding = Bonding::kUnlike;
  int spacing = 1;  // Cells between parts that are not being joined.
  TileKind tiles = TileKind::kGuided;
  int wall_cells = 1;          // The least thickness of a wall.
  int least_island_cells = 0;  // Of a loose piece of wall. With 0, islands do not matter.
};

struct HopperStock {
  CellBox cells;
  Colour colour;
};

inline CellBox Padded(const CellBox& box, Cell padding) { return BoxAround(box, box + padding); }

struct FactoryLayout {
  std::vector<CellBox> swept;
  CellBox outlet;                  // The swept cells within it.
  std::vector<HopperStock> stock;  // On swept cells.
  std::vector<Move> cycle;
  int first_delivery = 0;
  // Solid columns and rows that move the maze off the board's centre. Positive ones lie on the
  // right and below.
  Cell padding;
  int weak_stops = 0;           // Those that are known not to carry a part that can turn.
  bool is_constructed = false;  // By fixed rules. Else a search found it.

  [[nodiscard]] CellBox Bounds() const { return Padded(BoxAround(swept), padding); }
  [[nodiscard]] int period() const { return static_cast<int>(cycle.size()); }

  // Replaces every box by place(box).
  template <class Place>
  void Map(Place place) {
    for (CellBox& box : swept) box = place(box);
    outlet = place(outlet);
    for (HopperStock& tiles : stock) tiles.cells = place(tiles.cells);
  }
};

// One of the square's eight symmetries: first the transposition, then the mirrors.
struct Symmetry {
  bool transpose = false;
  Cell sign = {1, 1};

  Cell operator()(Cell cell) const;
  CellBox operator()(const CellBox& box) const;
  Move operator()(Move move) const;
  [[nodiscard]] Symmetry Inverse() const;
};

// The identity comes first, then the transposition.
std::vector<Symmetry> AllSymmetries();

// The shape's tiles are coloured as a chessboard.
inline Colour ColourAt(Cell tile) {
  return (tile.x + tile.y) % 2 == 0 ? Colour::kRed : Colour::kBlue;
}

// Adds the cells that `part` covers on its straight way from one offset to another.
void AddSweep(std::span<const Cell> part, Cell from, Cell to, std::vector<CellBox>& swept);

// The columns and rows of the board that has these swept bounds, with the wall around them.
inline Cell BoardSize(const CellBox& bounds) { return {bounds.width() + 2, bounds.height() + 2}; }
inline std::int64_t BoardArea(const CellBox& bounds) { return bounds.Grown(1).area(); }

inline bool FitsAPlan(const CellBox& board) {
  return std::max(board.width(), board.height()) <= kMaxBoardSide &&
         board.area() <= static_cast<std::int64_t>(kMaxBoardCells);
}

// In columns and rows.
struct BoardLimits {
  std::optional<Cell> fit;        // Must be kept.
  std::optional<Cell> workspace;  // Is kept if it can be, with the board upright or turned.
};

// Less is better.
struct BoardRank {
  int excess = 0;    // Columns and rows beyond the fit,
  int overhang = 0;  // and beyond the workspace.
  std::int64_t area = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the implied comparison with 0.
  friend auto operator<=>(const BoardRank&, const BoardRank&) = default;
};

BoardRank RankOfBoard(const CellBox& bounds, const BoardLimits& limits);

Plan CarvePlan(const FactoryLayout& layout, const Shape& target, const FactoryRules& rules);

}  // namespace tiltd
