#include "drivers/virtual_rig/optics/openings.hpp"

namespace tiltd {
namespace {

constexpr double kClearEdge_cells = 0.3;
constexpr double kMostSetback_cells = 0.49;
constexpr float kLightThroughClearWall = 0.93F;
constexpr float kLightThroughClearEdge = 0.2F;
constexpr int kSlicesOfWall = 3;

// From 0 in a wall to 1 in a channel, when each wall stands back by `setback_cells`. That is less
// than half a cell, and negative for walls that stand forward.
// Along each axis, the cores of cells alternate with seams that straddle the lines between them.
// Strip 2n is the core of cell n, and strip 2n + 1 the seam after it.
float OpenShare(const Board& board, cv::Point2d place, double setback_cells, const SoftEdge& edge) {
  const double half_seam = std::abs(setback_cells);
  const double reach = edge.reach() + half_seam;
  const Cell first{cvRound(place.x - reach), cvRound(place.y - reach)};
  const Cell last{cvRound(place.x + reach), cvRound(place.y + reach)};
  const auto walls_in = [&](Cell low, Cell high) {
    int walls = 0;
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) walls += board.IsWall({x, y}) ? 1 : 0;
    }
    return walls;
  };
  const int walls = walls_in(first, last);
  if (walls == 0) return 1;
  if (walls == (last.x - first.x + 1) * (last.y - first.y + 1)) return 0;

  const auto share = [&](int strip, double at) {
    const double half = strip % 2 == 0 ? 0.5 - half_seam : half_seam;
    return edge.Inside(at - strip / 2.0 + half) - edge.Inside(at - strip / 2.0 - half);
  };
  float open = 0;
  for (int y = 2 * first.y; y <= 2 * last.y; ++y) {
    const float row_share = share(y, place.y);
    for (int x = 2 * first.x; x <= 2 * last.x && row_share > 0; ++x) {
      const int around = walls_in({x >> 1, y >> 1}, {(x + 1) >> 1, (y + 1) >> 1});
      const int cells = (1 + (x & 1)) * (1 + (y & 1));
      if (setback_cells > 0 ? around < cells : around == 0) open += row_share * share(x, place.x);
    }
  }
  return open;
}

// A wider blur moves no straight edge, so sharpening it again only rounds the corners.
float RoundedShare(const Board& board, cv::Point2d place, double setback_cells, double radius_cells,
                   const SoftEdge& lens) {
  if (radius_cells <= lens.reach()) return OpenShare(board, place, setback_cells, lens);
  const SoftEdge wide = SoftEdge::Reaching(radius_cells);
  return lens.Inside(wide.DepthOf(OpenShare(board, place, setback_cells, wide)));
}

}  // namespace

float LightThroughMaze(const Board& board, const OpticsSettings& settings, const SoftEdge& lens,
                       cv::Point2d place) {
  const double setback = settings.clearance_cells / 2;
  const auto open_at = [&](cv::Point2d at, double more_setback) {
    return RoundedShare(board, at, std::min(setback + more_setback, kMostSetback_cells),
                        settings.corner_radius_cells, lens);
  };
  float open = open_at(place, 0);
  const float in_wall = settings.clear_walls ? 1 - open_at(place, kClearEdge_cells) : 0;
  // The camera is below, so a ray spreads outward as it climbs between the walls.
  const cv::Point2d from_axis = place - cv::Point2d(board.width - 1, board.height - 1) / 2;
  for (int slice = 1; slice <= kSlicesOfWall && open > 0 && settings.wall_height_share > 0;
       ++slice) {
    open = std::min(
        open, open_at(place + from_axis * (settings.wall_height_share * slice / kSlicesOfWall), 0));
  }
  float light = open;
  if (open > 0 && settings.meniscus_cells > 0) {
    light *= OpenShare(board, place, setback, SoftEdge::Reaching(settings.meniscus_cells));
  }
  if (!settings.clear_walls) return light;
  return light + kLightThroughClearWall * in_wall + kLightThroughClearEdge * (1 - open - in_wall);
}

}  // namespace tiltd
