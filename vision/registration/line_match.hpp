// Finds one axis of a maze along one axis of a straightened picture.
#pragma once

#include "vision/registration/straightening.hpp"
#include "vision/registration/wall_edges.hpp"

namespace tiltd {

// The grid lines that carry most of a maze's edges along one axis.
struct WallLines {
  struct Line {
    int place;  // Line k lies between cells k - 1 and k.
    bool rising;
    int length_cells;
    bool certain;
  };
  std::vector<Line> lines;
  int cells = 0;
  int first = 0;  // The outermost lines that the picture must show.
  int last = 0;
  double growth_cells = 0;  // How far each edge is seen toward its open side.
};

WallLines ListWallLines(const MazeEdges& edges, int axis);

// The same lines, counted from the other end.
WallLines Reversed(WallLines lines);

// Line k lies at start_px + k * pitch_px.
struct LinePlacement {
  double start_px = 0;
  double pitch_px = 0;
  float score = 0;
};

// The largest pitch at which the lines still fit the profile.
double WidestPitch(const WallLines& lines, const EdgeProfile& profile);

// The best few that differ, best first.
std::vector<LinePlacement> PlaceLines(const WallLines& lines, const EdgeProfile& profile,
                                      double min_pitch_px, double max_pitch_px);

}  // namespace tiltd
