#include "vision/registration/edge_fit.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr int kMostFitRounds = 3;
constexpr double kRoughReach_cells = 0.7;
constexpr float kStrengthOfFarEdge = 1.7F;  // In multiples of the weakest edge that counts.

// The unknowns of a step, all in cells: eight of a homography, then these.
constexpr int kTaperTerm = 6;  // The homography's last two.
constexpr int kGrowthTerm = 8;
constexpr int kLensTerm = 9;
constexpr int kParallaxTerm = 10;
constexpr int kAxisTerm = 11;  // And the next.

constexpr double kMostGrowth_cells = 0.48;
constexpr double kLeastParallax = 0.002;
constexpr double kMostParallax = 0.08;
constexpr double kLongestAxisStep_cells = 2;

// What holds where the edges decide little. An edge on the map has a weight of 1.
constexpr double kStepDamping = 0.02;
constexpr double kAxisDamping = 0.5;
constexpr double kPullToPlannedWalls = 0.5;
constexpr double kPullToSquareView = 1;

// How far from the map an edge counts half, in each step.
constexpr std::array kRoughTolerances_cells = {0.5, 0.35, 0.2};
constexpr std::array kFineTolerances_cells = {0.15, 0.1};
constexpr double kSettledRound_cells = 0.1;

constexpr double kCloseReach_px = 4;
constexpr double kShortestReach_cells = 0.35;
constexpr double kLongestCloseReach_cells = 0.6;

// A plate often reaches a little past the plan's outer walls, so they count for little.
constexpr double kTrustInOuterWalls = 0.03;

// How far along its normal an edge moves per unit of CellMap::lens_per_px2.
double LensSlope(const CellMap& map, const WallEdge& edge) {
  const LocalMap local = map.Around(edge.Middle());
  const Point ray = local.origin_px - map.lens_centre_px;
  const Point push = ray * (Dot(ray, ray) / Cross(local.x_step_px, local.y_step_px));
  return Dot(edge.Normal(), {Cross(push, local.y_step_px), Cross(local.x_step_px, push)});
}

double TrustIn(EdgeKind kind) { return kind == EdgeKind::kWallBorder ? kTrustInOuterWalls : 1; }

// A camera faces the board, so it hardly shears or tapers it. A maze of few rows or columns cannot
// show that, and its map would bend until the face of a tile passed for a wall's.
template <int kTerms>
void PreferSquareView(const CellMap& map, const MazeEdges& maze, LeastSquares<kTerms>& sums) {
  const Point half{maze.width / 2.0, maze.height / 2.0};
  const double size = std::max(half.x, half.y);
  const LocalMap local = map.Around(maze.Centre());
  const double shear =
      Dot(local.x_step_px, local.y_step_px) / (Length(local.x_step_px) * Length(local.y_step_px));
  sums.Add({0, 1 / half.y, 0, 1 / half.x}, -shear, kPullToSquareView);
  const double depth = (map.perspective * cv::Vec3d(maze.Centre().x, maze.Centre().y, 1))[2];
  for (int axis = 0; axis < 2; ++axis) {
    const double reach = axis == 0 ? half.x : half.y;
    sums.Prefer(kTaperTerm + axis, -map.perspective(2, axis) / depth * reach * size,
                kPullToSquareView / (reach * reach));
  }
}

void StepParallax(std::span<const double> step, double size, WallShape& walls) {
  const double sign = std::copysign(1, walls.parallax);
  walls.parallax = sign * std::clamp(std::abs(walls.parallax) + step[kParallaxTerm] / size,
                                     kLeastParallax, kMostParallax);
  const auto along = [&](int term) {
    return std::clamp(step[term] / walls.parallax, -kLongestAxisStep_cells, kLongestAxisStep_cells);
  };
  walls.axis = walls.axis + Point{along(kAxisTerm), along(kAxisTerm + 1)};
}

template <int kTerms>
void StepTerms(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
               FitPass pass, EdgeFit& fit) {
  const Point half{maze.width / 2.0, maze.height / 2.0};
  const double size = std::max(half.x, half.y);
  const Homography to_unit(1 / half.x, 0, -maze.Centre().x / half.x, 0, 1 / half.y,
                           -maze.Centre().y / half.y, 0, 0, 1);
  const double pixels_per_cell = fit.map.PixelsPerCell(maze.Centre());
  const double lens_unit = pixels_per_cell / std::pow(size * pixels_per_cell, 3);
  // Only strong edges may draw the map from afar, since the rim of a finger is a weak one.
  const float contrast = TypicalContrast(picture, fit, maze) *
                         (pass.reach >= kRoughReach_cells ? kStrengthOfFarEdge : 1);

  LeastSquares<kTerms> sums;
  double squares = 0;
  fit.support = 0;
  for (const WallEdge& edge : edges) {
    const std::optional<double> offset = LocateEdge(picture, fit, edge, pass.reach, contrast);
    if (!offset) continue;
    const double miss = *offset / pass.tolerance;
    const double weight = TrustIn(edge.kind) / (1 + miss * miss * miss * miss);
    const auto [u, v] = Transform(to_unit, edge.Middle());
    const Point n = edge.Normal();
    const double outward = (n.x * half.x * u + n.y * half.y * v) / size;
    const double lens = pass.freedom == Freedom::kLens ? LensSlope(fit.map, edge) * lens_unit : 0;
    std::array<double, kTerms> terms = {n.x * u, n.x * v,      n.x,          n.y * u, n.y * v,
                                        n.y,     -outward * u, -outward * v, 1,       lens};
    if constexpr (kTerms > kParallaxTerm) {
      if (const double blind = fit.walls.BlindStrip(edge.Middle(), n); blind > 0) {
        terms[kParallaxTerm] = blind / std::abs(fit.walls.parallax) / size;
        terms[kAxisTerm] = n.x;
        terms[kAxisTerm + 1] = n.y;
      }
    }
    sums.Add(terms, *offset, weight);
    fit.support += weight;
    squares += weight * *offset * *offset;
  }
  fit.scatter = std::sqrt(squares / std::max(fit.support, 1.0));
  for (int term = 0; term < kTerms; ++term)
    sums.Prefer(term, 0, term < kAxisTerm ? kStepDamping : kAxisDamping);
  sums.Prefer(kGrowthTerm, -fit.walls.growth, kPullToPlannedWalls);
  PreferSquareView(fit.map, maze, sums);

  const std::array<double, kTerms> s = sums.Solve();
  const Homography step(1 + s[0] / half.x, s[1] / half.x, s[2] / half.x, s[3] / half.y,
                        1 + s[4] / half.y, s[5] / half.y, s[6] / size, s[7] / size, 1);
  const Homography stepped = fit.map.perspective * to_unit.inv() * step * to_unit;
  // Repeated products would otherwise run out of exponent.
  const double depth = (stepped * cv::Vec3d(maze.Centre().x, maze.Centre().y, 1))[2];
  fit.map.perspective = stepped / depth;
  fit.map.lens_per_px2 += s[kLensTerm] * lens_unit;
  fit.walls.growth =
      std::clamp(fit.walls.growth + s[kGrowthTerm], -kMostGrowth_cells, kMostGrowth_cells);
  if constexpr (kTerms > kParallaxTerm) StepParallax(s, size, fit.walls);
}

}  // namespace

double CloseReach(const CellMap& map, const MazeEdges& maze) {
  return std::clamp(kCloseReach_px / map.PixelsPerCell(maze.Centre()), kShortestReach_cells,
                    kLongestCloseReach_cells);
}

void StepFit(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
             FitPass pass, EdgeFit& fit) {
  if (pass.freedom == Freedom::kParallax) {
    StepTerms<kAxisTerm + 2>(picture, maze, edges, pass, fit);
  } else {
    StepTerms<kParallaxTerm>(picture, maze, edges, pass, fit);
  }
}

EdgeFit FitToEdges(const FrameView& picture, const MazeEdges& maze, std::span<const WallEdge> edges,
                   const SeenMaze& start, Freedom freedom) {
  EdgeFit fit{start};
  // A rough start is right in one part only, and takes some rounds to draw in the rest.
  for (int round = 0; round < kMostFitRounds; ++round) {
    const CellMap before = fit.map;
    for (const double tolerance : kRoughTolerances_cells) {
      StepFit(picture, maze, edges, {kRoughReach_cells, tolerance, freedom}, fit);
    }
    if (DistanceBetween(before, fit.map, edges) < kSettledRound_cells) break;
  }
  for (const double tolerance : kFineTolerances_cells) {
    StepFit(picture, maze, edges, {CloseReach(start.map, maze), tolerance, freedom}, fit);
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
