#include "vision/registration/wall_edges.hpp"

#include "planner/base/random.hpp"
#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr int kSteps = 10;
using Rises = std::array<float, kSteps>;

template <class Read>
Rises RisesAlong(Point start_px, Point across_px, Read read) {
  // Where cells are large, two lines side by side see past noise and dust.
  const int lines = Dot(across_px, across_px) > 12 * 12 ? 2 : 1;
  const Point aside_px = Point{-across_px.y, across_px.x} * 0.2;
  Rises rises{};
  for (int line = 0; line < lines; ++line) {
    const Point first_px = start_px + aside_px * (line - (lines - 1) / 2.0);
    std::array<float, kSteps + 1> levels{};
    for (int step = 0; step <= kSteps; ++step)
      levels[step] = read(first_px + across_px * (step * (1.0 / kSteps)));
    for (int step = 0; step < kSteps; ++step)
      rises[step] += (levels[step + 1] - levels[step]) / lines;
  }
  return rises;
}

}  // namespace

MazeEdges ListEdges(const Board& board) {
  MazeEdges edges{board.width, board.height};
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      const Cell cell{x, y};
      for (const Move side : kAllMoves) {
        const Cell next = cell + Offset(side);
        if (!board.Contains(next)) {
          edges.all.push_back(board.IsWall(cell) ? WallEdge{cell, next, EdgeKind::kWallBorder}
                                                 : WallEdge{next, cell, EdgeKind::kOpenBorder});
        } else if (board.IsWall(cell) && !board.IsWall(next)) {
          edges.all.push_back({cell, next});
        }
      }
    }
  }
  Random random(1);
  for (int index = 1; index < std::ssize(edges.all); ++index) {
    std::swap(edges.all[index], edges.all[random.Between(0, index)]);
  }
  std::ranges::copy_if(edges.all, std::back_inserter(edges.certain),
                       [](const WallEdge& edge) { return edge.kind == EdgeKind::kInner; });
  if (edges.certain.empty()) edges.certain = edges.all;
  return edges;
}

float ContrastAcross(const FrameView& picture, const CellMap& map, const WallEdge& edge,
                     double depth) {
  const Point open = map.ToPixel(edge.Middle() + edge.Normal() * depth);
  const Point wall = map.ToPixel(edge.Middle() - edge.Normal() * depth);
  if (!picture.Contains(open) && !picture.Contains(wall)) return 0;
  return picture.OpennessAt(open) - picture.OpennessAt(wall);
}

float TypicalContrast(const FrameView& picture, const CellMap& map, const MazeEdges& edges) {
  std::array<float, 96> contrasts{};
  std::size_t count = 0;
  for (const WallEdge& edge : FirstEdges(edges.certain, contrasts.size())) {
    contrasts[count++] = ContrastAcross(picture, map, edge);
  }
  return Quantile(std::span(contrasts).first(count), 0.75);
}

std::optional<double> LocateEdge(const FrameView& picture, const CellMap& map, const WallEdge& edge,
                                 double reach, float typical_contrast) {
  const double step = 2 * reach / kSteps;
  const Point start_px = map.ToPixel(edge.Middle() - edge.Normal() * reach);
  const Point across_px = map.ToPixel(edge.Middle() + edge.Normal() * reach) - start_px;
  if (!picture.Contains(start_px + across_px * 0.5)) return std::nullopt;
  // The choice is made once, as this is the innermost loop of every frame.
  const Rises rises =
      picture.palette.wall
          ? RisesAlong(start_px, across_px, [&](Point p) { return picture.OpennessAt(p); })
          : RisesAlong(start_px, across_px, [&](Point p) { return picture.GreyAt(p); });

  // The centroid of the steepest slope, which blur does not move.
  const int peak = static_cast<int>(std::ranges::max_element(rises) - rises.begin());
  const float gentle = rises[peak] * 0.15F;
  int first = peak;
  while (first > 0 && rises[first - 1] > gentle) --first;
  double height = 0;
  double weight = 0;
  double moment = 0;
  for (int index = first; index < kSteps && rises[index] > gentle; ++index) {
    height += rises[index];
    weight += rises[index] - gentle;
    moment += (rises[index] - gentle) * (index + 0.5);
  }
  if (height <= 0.3 * std::max(typical_contrast, 1.0F)) return std::nullopt;
  return moment / weight * step - reach;
}

}  // namespace tiltd
