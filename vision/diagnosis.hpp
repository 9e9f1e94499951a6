// Measures what makes a picture hard to read, for people who can change it.
#pragma once

#include "vision/observation.hpp"
#include "vision/picture.hpp"
#include "vision/registration/wall_edges.hpp"

namespace tiltd {

struct PictureQuality {
  double least_pixels_per_cell = 0;
  double contrast = 0;   // In grey levels, across most of the walls' edges.
  int glared_cells = 0;  // Free cells that are white, or whose walls are as pale as floor.
  int free_cells = 0;
  double blind_strip_cells = 0;  // The most floor that a wall's height puts out of sight.
};

// `seen` must have a view.
PictureQuality MeasurePicture(const FrameView& picture, const Board& board,
                              const Observation& seen);

// The plan's edges that the picture does not show where `maze` puts them. Those that a loaded tile
// would cover are left out.
std::vector<WallEdge> DisputedEdges(const FrameView& picture, const Board& board,
                                    const SeenMaze& maze);

}  // namespace tiltd
