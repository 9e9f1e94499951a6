#include "vision/diagnosis.hpp"

#include <set>

#include "vision/geometry/least_squares.hpp"

namespace tiltd {
namespace {

constexpr float kWhiteLevel = 250;
constexpr float kShineOfWall = 0.4F;  // As a share of the contrast.
constexpr double kDisputedOffset_cells = 0.25;
constexpr double kDisputingReach_cells = 0.6;
constexpr double kDullWalls = 0.3;  // A place among the sorted levels.

}  // namespace

PictureQuality MeasurePicture(const FrameView& picture, const Board& board,
                              const Observation& seen) {
  const MazeEdges edges = ListEdges(board);
  PictureQuality quality{.least_pixels_per_cell = seen.pixels_per_cell,
                         .contrast = TypicalContrast(picture, {seen.map, seen.walls}, edges)};
  const auto level = [&](Cell cell) {
    return picture.OpennessAt(seen.map.ToPixel(CentreOf(cell)));
  };
  std::vector<float> walls;
  walls.reserve(edges.certain.size());
  for (const WallEdge& edge : edges.certain) walls.push_back(level(edge.wall));
  const double shining = Quantile(walls, kDullWalls) + kShineOfWall * quality.contrast;

  std::set<Cell> glared;
  for (const WallEdge& edge : edges.certain) {
    if (edge.kind != EdgeKind::kInner) continue;
    if (level(edge.wall) > shining) glared.insert(edge.open);
    quality.blind_strip_cells =
        std::max(quality.blind_strip_cells, seen.walls.BlindStrip(edge.Middle(), edge.Normal()));
  }
  for (int index = 0; index < std::ssize(board.ground); ++index) {
    const Cell cell{index % board.width, index / board.width};
    if (board.IsWall(cell)) continue;
    ++quality.free_cells;
    if (picture.GreyAt(seen.map.ToPixel(CentreOf(cell))) >= kWhiteLevel) glared.insert(cell);
    quality.least_pixels_per_cell =
        std::min(quality.least_pixels_per_cell, seen.map.PixelsPerCell(CentreOf(cell)));
  }
  quality.glared_cells = static_cast<int>(glared.size());
  return quality;
}

std::vector<WallEdge> DisputedEdges(const FrameView& picture, const Board& board,
                                    const SeenMaze& maze) {
  const MazeEdges edges = ListEdges(board);
  const float contrast = TypicalContrast(picture, maze, edges);
  std::set<Cell> loaded;
  for (const Tile& tile : board.tiles) loaded.insert(tile.cell);
  std::vector<WallEdge> disputed;
  for (const WallEdge& edge : edges.certain) {
    const std::optional<double> offset =
        LocateEdge(picture, maze, edge, kDisputingReach_cells, contrast);
    const bool is_in_place = offset && std::abs(*offset) < kDisputedOffset_cells;
    if (!is_in_place && !loaded.contains(edge.open)) disputed.push_back(edge);
  }
  return disputed;
}

}  // namespace tiltd
