// The edges of a plan's walls, and where a picture shows them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "planner/model/board.hpp"
#include "vision/geometry/frame_view.hpp"
#include "vision/registration/wall_shape.hpp"

namespace tiltd {

// Nothing is known of what surrounds a board, so the edges along its border may not show.
enum class EdgeKind : std::uint8_t { kInner, kOpenBorder, kWallBorder };

// One cell's length of boundary, with the darker side on `wall`.
struct WallEdge {
  Cell wall;
  Cell open;
  EdgeKind kind = EdgeKind::kInner;

  [[nodiscard]] Point Middle() const { return CentreOf(wall + open) * 0.5; }
  [[nodiscard]] Point Normal() const { return CentreOf(open - wall); }
  // 0 for an edge that fixes x, 1 for one that fixes y.
  [[nodiscard]] int Axis() const { return wall.x != open.x ? 0 : 1; }
};

// Shuffled, so that any first few are a fair sample of the whole.
struct MazeEdges {
  int width = 0;
  int height = 0;
  std::vector<WallEdge> all;
  std::vector<WallEdge> certain;  // The inner ones, or the border of a board without walls.
  bool counts_tiles = false;      // Whether the loaded tiles were taken for walls.

  [[nodiscard]] Point Centre() const { return {(width - 1) / 2.0, (height - 1) / 2.0}; }
};

MazeEdges ListEdges(const Board& board);

inline std::span<const WallEdge> FirstEdges(const std::vector<WallEdge>& edges, std::size_t most) {
  return std::span(edges).first(std::min(most, edges.size()));
}

// How far toward the open side an edge should be seen.
inline double OffsetOf(const WallEdge& edge, const WallShape& walls) {
  return walls.growth + walls.BlindStrip(edge.Middle(), edge.Normal());
}

// How much more open the picture is on the edge's open side, `depth` cells from it.
float ContrastAcross(const FrameView& picture, const SeenMaze& maze, const WallEdge& edge,
                     double depth = 0.4);

// Whether most walls are dark at their faces only, and bright again further in.
bool WallsLookClear(const FrameView& picture, const SeenMaze& maze, const MazeEdges& edges);

// In grey levels. With less, no maze is in view.
inline constexpr float kFaintestContrast = 12;

// The contrast that most of a maze's visible edges reach.
float TypicalContrast(const FrameView& picture, const SeenMaze& maze, const MazeEdges& edges);

// How much further toward the open side than `maze` the picture has the edge, if that is within
// `reach` cells.
std::optional<double> LocateEdge(const FrameView& picture, const SeenMaze& maze,
                                 const WallEdge& edge, double reach, float typical_contrast);

}  // namespace tiltd
