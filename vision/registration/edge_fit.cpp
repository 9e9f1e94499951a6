#include "vision/registration/edge_fit.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr int kMostFitRounds = 3;

// The unknowns of a step, all in cells: eight of a homography, then these.
constexpr int kGrowthTerm = 8;
constexpr int kLensTerm = 9;
using FitSums = LeastSquares<10>;

// How far along its normal an edge moves per unit of CellMap::lens_per_px2.
double LensSlope(const CellMap& map, const WallEdge& edge) {
  const LocalMap local = map.Around(edge.Middle());
  const Point ray = local.origin_px - map.lens_centre_px;
  const Point push = ray * (Dot(ray, ray) / Cross(local.x_step_px, local.y_step_px));
  return Dot(edge.Normal(), {Cross(push, local.y_step_px), Cross(local.x_step_px, push)});
}

// A plate often reaches a little past the plan's outer walls, so they count for little.
double TrustIn(EdgeKind kind) { return kind == EdgeKind::kWallBorder ? 0.03 : 1; }

}  // namespace

double CloseReach(const CellMap& map, const MazeEdges& maze) {
  return std::clamp(4 / map.PixelsPerCell(maze.Centre()), 0.35, 0.6);
}

void StepFit(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
             FitPass pass, EdgeFit& fit) {
  const Point half{maze.width / 2.0, maze.height / 2.0};
  const double size = std::max(half.x, half.y);
  const Homography to_unit(1 / half.x, 0, -maze.Centre().x / half.x, 0, 1 / half.y,
                           -maze.Centre().y / half.y, 0, 0, 1);
  const double pixels_per_cell = fit.map.PixelsPerCell(maze.Centre());
  const double lens_unit = pixels_per_cell / std::pow(size * pixels_per_cell, 3);
  const float contrast = TypicalContrast(picture, fit.map, maze);

  FitSums sums;
  fit.support = 0;
  for (const WallEdge& edge : edges) {
    const std::optional<double> offset = LocateEdge(picture, fit.map, edge, pass.reach, contrast);
    if (!offset) continue;
    const double miss = (*offset - fit.wall_growth) / pass.tolerance;
    const double weight = TrustIn(edge.kind) / (1 + miss * miss * miss * miss);
    const auto [u, v] = Transform(to_unit, edge.Middle());
    const Point n = edge.Normal();
    const double outward = (n.x * half.x * u + n.y * half.y * v) / size;
    const double lens = pass.lens ? LensSlope(fit.map, edge) * lens_unit : 0;
    sums.Add({n.x * u, n.x * v, n.x, n.y * u, n.y * v, n.y, -outward * u, -outward * v, 1, lens},
             *offset, weight);
    fit.support += weight;
  }
  for (int term = 0; term <= kLensTerm; ++term) sums.Prefer(term, 0, 0.02);
  sums.Prefer(kGrowthTerm, 0, 0.5);

  const FitSums::Vector s = sums.Solve();
  const Homography step(1 + s[0] / half.x, s[1] / half.x, s[2] / half.x, s[3] / half.y,
                        1 + s[4] / half.y, s[5] / half.y, s[6] / size, s[7] / size, 1);
  const Homography stepped = fit.map.perspective * to_unit.inv() * step * to_unit;
  // Repeated products would otherwise run out of exponent.
  const double depth = (stepped * cv::Vec3d(maze.Centre().x, maze.Centre().y, 1))[2];
  fit.map.perspective = stepped / depth;
  fit.map.lens_per_px2 += s[kLensTerm] * lens_unit;
  fit.wall_growth = std::clamp(s[kGrowthTerm], -0.2, 0.2);
}

EdgeFit FitToEdges(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
                   const CellMap& start, bool lens) {
  EdgeFit fit{start};
  // A rough start is right in one part only, and takes some rounds to draw in the rest.
  for (int round = 0; round < kMostFitRounds; ++round) {
    const CellMap before = fit.map;
    for (const double tolerance : {0.5, 0.35, 0.2}) {
      StepFit(picture, maze, edges, {0.7, tolerance, lens}, fit);
    }
    if (DistanceBetween(before, fit.map, edges) < 0.1) break;
  }
  for (const double tolerance : {0.15, 0.1}) {
    StepFit(picture, maze, edges, {CloseReach(start, maze), tolerance, lens}, fit);
  }
  return fit;
}

double DistanceBetween(const CellMap& a, const CellMap& b, std::span<const WallEdge> edges) {
  double sum = 0;
  for (const WallEdge& edge : edges) {
    const Point apart = a.ToPixel(edge.Middle()) - b.ToPixel(edge.Middle());
    sum += Dot(apart, apart);
  }
  return std::sqrt(sum / edges.size()) / a.PixelsPerCell(edges.front().Middle());
}

}  // namespace tiltd
