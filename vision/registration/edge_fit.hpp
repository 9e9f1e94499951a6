// Pulls a map that is right to half a cell onto the walls' edges. Nothing here allocates.
#pragma once

#include "vision/registration/wall_edges.hpp"

namespace tiltd {

struct EdgeFit : SeenMaze {
  double support = 0;  // The number of edges on the map, each counted by how well it agrees.
  double scatter = 0;  // How far they lie from it, in cells.
};

// What may change besides the perspective and the walls' growth.
enum class Freedom : std::uint8_t { kNone, kLens, kParallax };

struct FitPass {
  double reach = 0.6;      // How far to look for an edge, in cells.
  double tolerance = 0.1;  // An edge this far from the map counts half.
  Freedom freedom = Freedom::kNone;
};

// The reach for a map that is nearly right. A sharp edge is found only to a tenth of the reach.
double CloseReach(const CellMap& map, const MazeEdges& maze);

// One Gauss-Newton step.
void StepFit(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
             FitPass pass, EdgeFit& fit);

// Steps until the map has settled.
EdgeFit FitToEdges(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
                   const SeenMaze& start, Freedom freedom = Freedom::kNone);

// How far apart two maps put these edges: the root of the mean square, in cells.
double DistanceBetween(const CellMap& a, const CellMap& b, std::span<const WallEdge> edges);

}  // namespace tiltd
