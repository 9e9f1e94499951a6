#include "vision/registration/evidence.hpp"

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kEdgesWeighed = 1500;
constexpr double kFurthestEdge_cells = 0.2;
constexpr float kPlainEdge = 0.6F;  // As a share of the typical contrast.
constexpr float kFaintEdge = 0.25F;
constexpr float kTileRise = 0.3F;
constexpr double kTileSpread_cells = 0.2;
constexpr double kLargeCell_px = 12;
constexpr double kMostFalseLines = 0.15;
constexpr double kSmallestCell_px2 = 3.8 * 3.8;

// Shapes of cells, and levels from 0 for wall to 1 for floor.
constexpr double kSmallestShareOfMiddleCell = 0.3;
constexpr double kLeastSquareness = 0.8;
constexpr double kDarkerWalls = 0.3;
constexpr double kWeighingReach_cells = 0.6;
constexpr double kStiffnessOfLevels = 0.02;
constexpr double kFilledLevel = 0.5;
constexpr double kBareSlack = 0.17;
constexpr double kLevelOfOpeningWall = 0.45;
constexpr double kRiseToOpenWall = 0.3;
constexpr double kInsideCell = 0.45;

// A fit to the wrong thing tends to shrink, squash or shear the cells.
bool KeepsCellsSquare(const CellMap& map, const MazeEdges& edges) {
  const LocalMap middle = map.Around(edges.Centre());
  const double middle_area = Cross(middle.x_step_px, middle.y_step_px);
  return std::ranges::all_of(BoardCorners(edges.width, edges.height), [&](Point corner) {
    const LocalMap local = map.Around(corner);
    const double area = Cross(local.x_step_px, local.y_step_px);
    const double sides =
        Dot(local.x_step_px, local.x_step_px) + Dot(local.y_step_px, local.y_step_px);
    return std::abs(middle_area) > kSmallestCell_px2 &&
           area / middle_area > kSmallestShareOfMiddleCell &&
           2 * std::abs(area) > kLeastSquareness * sides;
  });
}

// Tall walls hide the same side of every cell near one place.
Point MiddleInSight(Cell cell, const WallShape& walls) {
  const Point shift = (walls.axis - CentreOf(cell)) * (walls.parallax / 2);
  return CentreOf(cell) + Point{std::clamp(shift.x, -kInsideCell, kInsideCell),
                                std::clamp(shift.y, -kInsideCell, kInsideCell)};
}

float MeanOpenness(const FrameView& picture, const CellMap& map, Point centre, double spread) {
  const LocalMap local = map.Around(centre);
  return (picture.OpennessAt(local(spread, 0)) + picture.OpennessAt(local(-spread, 0)) +
          picture.OpennessAt(local(0, spread)) + picture.OpennessAt(local(0, -spread))) /
         4;
}

// A floor with a grid on it has a line wherever a clear wall could have one, and elsewhere too.
double ShareOfFalseLines(const FrameView& picture, const Board& board, const MazeEdges& edges,
                         const SeenMaze& maze, float contrast) {
  int tried = 0;
  int lines = 0;
  for (const WallEdge& edge : FirstEdges(edges.certain, kEdgesWeighed)) {
    const Cell way = edge.open - edge.wall;
    for (const WallEdge next :
         {WallEdge{edge.open, edge.open + way}, WallEdge{edge.wall - way, edge.wall}}) {
      // The far face of a wall has a line of its own, which lies within the wall.
      if (board.IsWall(next.wall) != board.IsWall(next.open) ||
          (board.IsWall(next.wall) && !board.IsWall(next.wall - way)))
        continue;
      ++tried;
      lines += std::abs(ContrastAcross(picture, maze, next)) > kFaintEdge * contrast ? 1 : 0;
    }
  }
  return 1.0 * lines / std::max(tried, 1);
}

// The levels of open floor and of wall, over the board.
struct Levels {
  Surface open;
  Surface wall;
};

Levels WeighEdges(const FrameView& picture, const MazeEdges& edges, float contrast,
                  Evidence& evidence) {
  const CellMap& map = evidence.fit.map;
  Levels levels{{edges.width, edges.height}, {edges.width, edges.height}};
  const std::span<const WallEdge> sample = FirstEdges(edges.certain, kEdgesWeighed);
  const double stands_for = 1.0 * edges.certain.size() / sample.size();
  std::vector<float> walls;
  for (const WallEdge& edge : sample)
    walls.push_back(picture.OpennessAt(map.ToPixel(CentreOf(edge.wall))));
  const float usual_wall = evidence.fit.walls.outlined ? -contrast : Quantile(walls, kDarkerWalls);
  std::array<int, 2> tried{};
  std::array<int, 2> found{};
  for (const WallEdge& edge : sample) {
    ++tried[edge.Axis()];
    const std::optional<double> offset =
        LocateEdge(picture, evidence.fit, edge, kWeighingReach_cells, contrast);
    if (!offset) continue;
    // The steepest slope may be that of a mark on the floor, with the edge in place beside it.
    if (std::abs(*offset) > kFurthestEdge_cells &&
        ContrastAcross(picture, evidence.fit, edge, kFurthestEdge_cells) < kPlainEdge * contrast) {
      // A round or patterned tile beside the wall has edges of its own.
      const float open = MeanOpenness(picture, map, CentreOf(edge.open), kTileSpread_cells);
      const bool is_by_tile = open < usual_wall + kTileRise * contrast;
      if (!is_by_tile) evidence.astray_edges += stands_for;
    } else if (ContrastAcross(picture, evidence.fit, edge) > kFaintEdge * contrast) {
      ++found[edge.Axis()];
      levels.open.Add(
          edge.Middle(),
          picture.OpennessAt(map.ToPixel(MiddleInSight(edge.open, evidence.fit.walls))));
      const Point darkest = evidence.fit.walls.outlined ? edge.Middle() : CentreOf(edge.wall);
      levels.wall.Add(edge.Middle(), picture.OpennessAt(map.ToPixel(darkest)));
    }
  }
  evidence.found_edges = (found[0] + found[1]) * stands_for;
  const auto share = [&](int axis) {
    return tried[axis] > 0 ? 1.0 * found[axis] / tried[axis] : 1;
  };
  evidence.found_share = std::min(share(0), share(1));
  levels.open.Fit(kStiffnessOfLevels);
  levels.wall.Fit(kStiffnessOfLevels);
  return levels;
}

void WeighCells(const FrameView& picture, const Board& board, const Levels& levels,
                Evidence& evidence) {
  const auto openness = [&](Cell cell) {
    const Point centre =
        board.IsWall(cell) ? CentreOf(cell) : MiddleInSight(cell, evidence.fit.walls);
    const Point pixel = evidence.fit.map.ToPixel(centre);
    if (!picture.Contains(pixel)) return board.IsWall(cell) ? 0.0 : 1.0;
    const double wall = levels.wall.At(centre);
    // Large cells show the hub of a slider, or a speck, which one pixel could hit.
    const bool is_spread = evidence.pixels_per_cell > kLargeCell_px && !board.IsWall(cell);
    const float seen = is_spread
                           ? MeanOpenness(picture, evidence.fit.map, centre, kTileSpread_cells)
                           : picture.OpennessAt(pixel);
    return (seen - wall) / std::max(levels.open.At(centre) - wall, 1.0);
  };
  const auto filled = [&](Cell cell) {
    if (!picture.palette.wall) return openness(cell) < kFilledLevel;
    const Tint seen = picture.TintAt(evidence.fit.map.ToPixel(CentreOf(cell)));
    return DistanceFromTiles(seen, picture.palette) < kSamePaint;
  };
  // Glare and hands make walls and tiles look open too, but seldom just like floor.
  const auto bare = [&](double open) { return std::abs(open - 1) < kBareSlack; };
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      if (board.IsWall({x, y})) {
        if (evidence.fit.walls.outlined) continue;
        const double open = openness({x, y});
        evidence.open_walls += std::clamp((open - kLevelOfOpeningWall) / kRiseToOpenWall, 0.0, 1.0);
        evidence.bare_walls += bare(open) ? 1 : 0;
      } else if (filled({x, y})) {
        ++evidence.misloaded_cells;
      }
    }
  }
  evidence.surplus_cells = evidence.misloaded_cells - static_cast<int>(board.tiles.size());
  for (const Tile& tile : board.tiles) {
    if (filled(tile.cell)) {
      --evidence.misloaded_cells;
    } else if (bare(openness(tile.cell))) {
      ++evidence.misloaded_cells;
    }
  }
}

}  // namespace

Evidence Weigh(const FrameView& picture, const Board& board, const MazeEdges& edges,
               const EdgeFit& fit) {
  Evidence evidence{fit, fit.map.PixelsPerCell(edges.Centre())};
  const float contrast = TypicalContrast(picture, fit, edges);
  if (contrast < kFaintestContrast || !KeepsCellsSquare(fit.map, edges)) return evidence;
  if (fit.walls.outlined &&
      ShareOfFalseLines(picture, board, edges, fit, contrast) > kMostFalseLines) {
    return evidence;
  }
  WeighCells(picture, board, WeighEdges(picture, edges, contrast, evidence), evidence);
  return evidence;
}

}  // namespace tiltd
