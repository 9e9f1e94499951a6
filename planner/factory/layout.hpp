// A factory as the cells that its parts sweep. Everything else is wall.
#pragma once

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
};

struct HopperStock {
  CellBox cells;
  Colour colour;
};

struct FactoryLayout {
  std::vector<CellBox> swept;
  std::vector<CellBox> outlet;  // These and the stock are swept too.
  std::vector<HopperStock> stock;
  std::vector<Move> cycle;
  int first_delivery = 0;

  [[nodiscard]] CellBox Bounds() const { return BoxAround(swept); }
  [[nodiscard]] int period() const { return static_cast<int>(cycle.size()); }

  // Replaces every box by place(box).
  template <class Place>
  void Map(Place place) {
    for (CellBox& box : swept) box = place(box);
    for (CellBox& box : outlet) box = place(box);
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
inline Colour ColourAt(Cell tile) { return (tile.x + tile.y) % 2 == 0 ? Colour::kRed : Colour::kBlue; }

// Adds the cells that `part` covers on its straight way from one offset to another.
void AddSweep(std::span<const Cell> part, Cell from, Cell to, std::vector<CellBox>& swept);

Plan CarvePlan(const FactoryLayout& layout, const Shape& target, const FactoryRules& rules);

}  // namespace tiltd
