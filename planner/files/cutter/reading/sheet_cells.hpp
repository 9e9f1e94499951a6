// Lays a given grid over a sheet: what each cell is, and how well the outlines fit.
#pragma once

#include "planner/files/cutter/reading/drawn_sheets.hpp"

namespace tiltd {

// Shorter edges belong to a bend, a letter or a corner relief.
inline constexpr double kShortestFace_cells = 0.2;
inline constexpr double kGridTolerance_cells = 0.1;

struct SheetGrid {
  Spot corner;  // Of cell (0, 0).
  double pitch = 1;
  int width = 0;
  int height = 0;

  [[nodiscard]] Spot InCells(Spot spot) const { return (spot - corner) * (1 / pitch); }
};

struct StrayOutline {
  enum class Fault { kOffGrid, kRoundHole, kCoversNoCell };  // The last two are left out.

  const DrawnOutline* outline;
  Fault fault;
  Spot where;
  double off_cells = 0;
};

struct SheetCells {
  SheetGrid grid;
  MazeCells maze;
  double widening_cells = 0;  // Of every channel, both sides together.
  double on_grid_share = 0;   // Of the length of the edges.
  int common_step = 0;        // Every edge lies a multiple of this many cells from the others.
  std::vector<StrayOutline> strays;
};

// Each cell is what lies at its centre. Inside an outline is the opposite of what is around it,
// starting with material. The effort is taken from `work`; nothing is returned if that runs out.
std::optional<SheetCells> LayGridOver(const DrawnSheet& sheet, const SheetGrid& grid,
                                      std::int64_t& work);

// Whether the edge can show where the grid lies: an outer edge may be any distance from it.
bool IsInnerEdge(const DrawnSheet& sheet, const DrawnEdge& edge, double pitch);

}  // namespace tiltd
