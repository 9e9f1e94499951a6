// Finds the sheets among the outlines of a page.
#pragma once

#include "planner/files/cutter/reading/drawn_outlines.hpp"
#include "planner/files/mazes/maze_cells.hpp"

namespace tiltd {

struct DrawnSheet {
  std::vector<const DrawnOutline*> outlines;
  // A plain edge around the outlines, with material inside it. It need not be on the grid.
  const DrawnOutline* frame = nullptr;
  SpotBox box;
  // For a drawing of filled shapes, what each colour stands for. Empty for cuts.
  std::map<HexColour, MazeCell> fills;

  [[nodiscard]] double CutLength() const;
  [[nodiscard]] bool IsSameSizeAs(const DrawnSheet& other) const;
};

DrawnSheet WholePageAsSheet(const std::vector<DrawnOutline>& outlines);

// From left to right; at least one. Outlines that lie on none of them are left out.
std::vector<DrawnSheet> FindDrawnSheets(const std::vector<DrawnOutline>& outlines);

}  // namespace tiltd
