// Finds a plan's maze in a picture, from its walls.
#pragma once

#include "vision/observation.hpp"
#include "vision/registration/edge_fit.hpp"
#include "vision/settings.hpp"

namespace tiltd {

struct Registration {
  View view = View::kNoMaze;
  EdgeFit fit;
  // Without a view, whether `fit` is the nearest miss, which shows people where the walls differ.
  bool has_near_miss = false;
};

// Where the walls fit in several ways, the choice falls to `previous`, then to the settings'
// corners and orientation, then to the board's tiles. A fit that contradicts the settings is no
// view.
Registration Register(const FrameView& picture, const Board& board, const MazeEdges& edges,
                      const VisionSettings& settings, const std::optional<EdgeFit>& previous);

}  // namespace tiltd
