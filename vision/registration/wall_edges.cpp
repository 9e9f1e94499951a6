#include "vision/registration/wall_edges.hpp"

#include <numeric>

#include "planner/base/random.hpp"
#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr int kSteps = 10;
constexpr double kLineSlack_cells = 0.07;
constexpr double kThinMiddle_cells = 0.6;
constexpr float kLeastShareOfContrast = 0.3F;
constexpr float kPriceOfStepAside = 0.25F;  // As a share of the faintest line.
constexpr float kShoreOfLine = 0.3F;        // Of a line's depth.
constexpr float kGentleSlope = 0.15F;       // Of the steepest.
constexpr double kLengthForTwoLines_px = 12;
constexpr double kLengthForThreeLines_px = 22;
constexpr double kGapOfLines = 0.2;  // As a share of their length.
constexpr double kRankOfTypicalEdge = 0.75;

// From the face of a wall that may be clear: two places for its line, the floor and its inside.
constexpr std::array kLineDepths_cells = {0.1, 0.22};
constexpr double kFloorBeforeFace_cells = 0.35;
constexpr double kInsideOfWall_cells = 0.55;

using Rises = std::array<float, kSteps>;

template <class Read>
Rises RisesAlong(Point start_px, Point across_px, Read read) {
  // Where cells are large, lines side by side see past noise and dust.
  const double length_px2 = Dot(across_px, across_px);
  const int lines = length_px2 > kLengthForThreeLines_px * kLengthForThreeLines_px ? 3
                    : length_px2 > kLengthForTwoLines_px * kLengthForTwoLines_px   ? 2
                                                                                   : 1;
  const Point aside_px = Point{-across_px.y, across_px.x} * kGapOfLines;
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

// A slope that comes after a fall is the far side of a mark or a tile, and counts for less.
int SteepestFromWall(const Rises& rises) {
  int peak = 0;
  float best = rises[0];
  float fallen = 0;
  for (int index = 1; index < kSteps; ++index) {
    fallen += std::min(rises[index - 1], 0.0F);
    if (rises[index] + fallen / 2 <= best) continue;
    best = rises[index] + fallen / 2;
    peak = index;
  }
  return peak;
}

// The middle of a dark line is where its fall and its rise meet.
std::optional<double> LocateLine(const Rises& rises, float least_depth) {
  std::array<float, kSteps + 1> levels{};
  std::partial_sum(rises.begin(), rises.end(), levels.begin() + 1);
  // The other face of a thin wall has a line too, so the one in the middle is preferred.
  const auto lowest = std::ranges::min_element(levels, {}, [&](const float& level) {
    return level + kPriceOfStepAside * least_depth * std::abs(&level - &levels[kSteps / 2]);
  });
  const float rim = std::min(*std::max_element(levels.begin(), lowest + 1),
                             *std::max_element(lowest, levels.end()));
  if (rim - *lowest <= least_depth) return std::nullopt;
  const float shore = rim - kShoreOfLine * (rim - *lowest);
  auto level = lowest;
  while (level[-1] < shore) --level;
  double weight = 0;
  double moment = 0;
  for (; *level < shore; ++level) {
    weight += shore - *level;
    moment += (shore - *level) * (level - levels.begin());
  }
  return moment / weight;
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

float ContrastAcross(const FrameView& picture, const SeenMaze& maze, const WallEdge& edge,
                     double depth) {
  const double offset = OffsetOf(edge, maze.walls);
  const auto pixel = [&](double out) {
    return maze.map.ToPixel(edge.Middle() + edge.Normal() * out);
  };
  const Point open_px = pixel(offset + depth);
  const Point wall_px = pixel(offset - depth);
  if (!picture.Contains(open_px) && !picture.Contains(wall_px)) return 0;
  float open = picture.OpennessAt(open_px);
  float wall = picture.OpennessAt(wall_px);
  if (maze.walls.outlined) {
    const float line = std::min(picture.OpennessAt(pixel(offset - kLineSlack_cells)),
                                picture.OpennessAt(pixel(offset + kLineSlack_cells)));
    if (offset - depth < -0.5) wall = std::max(wall, picture.OpennessAt(pixel(-0.5)));
    return std::min(open, wall) - line;
  }
  // A wall or a channel that is one cell wide may be left too thin to reach that deep.
  if (offset - depth < -kThinMiddle_cells) wall = std::min(wall, picture.OpennessAt(pixel(-0.5)));
  if (offset + depth > kThinMiddle_cells) {
    open = std::max(open, picture.OpennessAt(pixel((1 + offset - maze.walls.growth) / 2)));
  }
  return open - wall;
}

bool WallsLookClear(const FrameView& picture, const SeenMaze& maze, const MazeEdges& edges) {
  constexpr std::size_t kEdgesPolled = 64;
  const std::span<const WallEdge> sample = FirstEdges(edges.certain, kEdgesPolled);
  const auto clear = std::ranges::count_if(sample, [&](const WallEdge& edge) {
    const auto at = [&](double out) {
      return picture.OpennessAt(maze.map.ToPixel(edge.Middle() + edge.Normal() * out));
    };
    const double face = OffsetOf(edge, maze.walls);
    const float line = std::min(at(face - kLineDepths_cells[0]), at(face - kLineDepths_cells[1]));
    const float depth = at(face + kFloorBeforeFace_cells) - line;
    return depth > kFaintestContrast &&
           at(std::min(face - kInsideOfWall_cells, -0.5)) - line > depth / 2 &&
           face > -kThinMiddle_cells / 2;
  });
  return 2 * clear > std::ssize(sample);
}

float TypicalContrast(const FrameView& picture, const SeenMaze& maze, const MazeEdges& edges) {
  std::array<float, 64> contrasts{};
  std::size_t count = 0;
  for (const WallEdge& edge : FirstEdges(edges.certain, contrasts.size())) {
    contrasts[count++] = ContrastAcross(picture, maze, edge);
  }
  return Quantile(std::span(contrasts).first(count), kRankOfTypicalEdge);
}

std::optional<double> LocateEdge(const FrameView& picture, const SeenMaze& maze,
                                 const WallEdge& edge, double reach, float typical_contrast) {
  const double step = 2 * reach / kSteps;
  const Point middle = edge.Middle() + edge.Normal() * OffsetOf(edge, maze.walls);
  const Point start_px = maze.map.ToPixel(middle - edge.Normal() * reach);
  const Point across_px = maze.map.ToPixel(middle + edge.Normal() * reach) - start_px;
  if (!picture.Contains(start_px + across_px * 0.5)) return std::nullopt;
  // The choice is made once, as this is the innermost loop of every frame.
  const Rises rises =
      picture.palette.wall
          ? RisesAlong(start_px, across_px, [&](Point p) { return picture.OpennessAt(p); })
          : RisesAlong(start_px, across_px, [&](Point p) { return picture.GreyAt(p); });

  const float least_height = kLeastShareOfContrast * std::max(typical_contrast, 1.0F);
  if (maze.walls.outlined) {
    const std::optional<double> steps = LocateLine(rises, least_height);
    return steps ? std::optional(*steps * step - reach) : std::nullopt;
  }

  // The centroid of the steepest slope, which blur does not move.
  const int peak = SteepestFromWall(rises);
  const float gentle = rises[peak] * kGentleSlope;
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
  if (height <= least_height) return std::nullopt;
  return moment / weight * step - reach;
}

}  // namespace tiltd
