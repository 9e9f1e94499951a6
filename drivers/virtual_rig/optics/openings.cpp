#include "drivers/virtual_rig/optics/openings.hpp"

namespace tiltd {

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

}  // namespace tiltd
