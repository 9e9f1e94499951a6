// Weighs a fitted map against the picture, edge by edge and cell by cell.
#pragma once

#include "vision/registration/edge_fit.hpp"

namespace tiltd {

struct Evidence {
  EdgeFit fit;
  double pixels_per_cell = 0;
  double found_share = 0;   // Of the edges, those seen in place: the lower of the two axes' shares.
  double found_edges = 0;   // The same as a number, over both axes.
  double astray_edges = 0;  // Seen, but off the grid.
  double open_walls = 0;    // Wall cells that look open, which no tile can explain.
  int bare_walls = 0;       // Those of them that look just like floor.
  int surplus_cells = 0;    // Free cells that seem to hold a tile, less the number of tiles.
  int misloaded_cells = 0;  // Free cells that differ from the board as it is loaded.
};

Evidence Weigh(const FrameView& picture, const Board& board, const MazeEdges& edges,
               const EdgeFit& fit);

}  // namespace tiltd
