#include "planner/files/shapes/grid_search.hpp"

#include <algorithm>
#include <cmath>

namespace tiltd {
namespace {

constexpr double kLeastPitch_px = 1.9;
// A grid half as wide always fits too. Any between the two is a rival.
constexpr double kRivalPitchShare = 0.6;
constexpr double kLeastPlainScore = 0.5;
constexpr double kSmallPitch_px = 3.75;
constexpr double kLeastSmallPitchScore = 0.7;  // On so fine a grid any pixel is near a border.
constexpr double kMostStretch = 6;
// Bounds the time that a large picture without a grid can take.
constexpr double kMostCheckedPixels = 100e6;
constexpr double kPixelsPerCheckedCell = 40;

struct GridCandidate {
  PictureGrid grid;
  bool square = true;

  [[nodiscard]] double pitch_px() const { return std::sqrt(grid[0].pitch_px * grid[1].pitch_px); }
  [[nodiscard]] double score() const { return std::min(grid[0].score, grid[1].score); }
};

double EdgeSpan_px(const std::vector<PictureEdge>& edges) {
  return edges.empty() ? 0 : edges.back().at_px - edges.front().at_px;
}

// The widest of the rulings that score about as well as the best.
std::vector<Ruling> BestRulings(std::vector<Ruling> rulings) {
  constexpr double kNearlyBest = 0.8;
  constexpr std::size_t kMostKept = 6;
  double best = 0;
  for (const Ruling& ruling : rulings) best = std::max(best, ruling.score);
  std::erase_if(rulings, [&](const Ruling& ruling) { return ruling.score < kNearlyBest * best; });
  rulings.resize(std::min(rulings.size(), kMostKept));
  return rulings;
}

std::vector<GridCandidate> ListGrids(const ColourBitmap& picture, const PictureEdges& edges,
                                     double wanted_px) {
  // People give 12 for 12.5, but a third of 10 is not 3.
  const double leeway_px = std::min(0.6, 0.06 * wanted_px);
  const double least_px = std::max(wanted_px > 0 ? 1 : kLeastPitch_px, wanted_px - leeway_px);
  const double most_px = wanted_px > 0 ? wanted_px + leeway_px : INFINITY;
  const std::array rulings = {LikelyRulings(edges, 0, picture.width, least_px, most_px),
                              LikelyRulings(edges, 1, picture.height, least_px, most_px)};
  // Each pitch is only as exact as a pixel in the span that gave it.
  double inexact = 0.01;
  for (const auto& along : edges.along) inexact += 1 / std::max(4.0, EdgeSpan_px(along));
  const auto is_square = [&](const Ruling& x, const Ruling& y) {
    return std::abs(x.pitch_px / y.pitch_px - 1) <= inexact;
  };
  std::vector<GridCandidate> candidates;
  for (const Ruling& x : rulings[0]) {
    for (const Ruling& y : rulings[1]) {
      if (is_square(x, y)) candidates.push_back({{x, y}});
    }
  }
  for (const Ruling& x : BestRulings(rulings[0])) {
    for (const Ruling& y : BestRulings(rulings[1])) {
      const double stretch = std::max(x.pitch_px / y.pitch_px, y.pitch_px / x.pitch_px);
      if (!is_square(x, y) && stretch <= kMostStretch) candidates.push_back({{x, y}, false});
    }
  }
  std::ranges::stable_sort(candidates, std::greater(), &GridCandidate::pitch_px);
  return candidates;
}

bool EndsOnBorders(const Ruling& ruling, int size_px) {
  constexpr double kOnBorder_px = 0.75;
  return std::ranges::all_of(std::array{0, size_px}, [&](int at_px) {
    return std::abs(std::remainder(at_px - ruling.offset_px, ruling.pitch_px)) <= kOnBorder_px;
  });
}

// The score, and more for each axis along which the picture is whole cells.
double MeritOf(const PictureGrid& grid, const ColourBitmap& picture, const PictureEdges& edges) {
  constexpr double kWholeCellsBonus = 0.05;
  constexpr double kBlurredCellsBonus = 0.3;
  double merit = 0;
  for (const int axis : {0, 1}) {
    const bool is_whole = EndsOnBorders(grid[axis], axis == 0 ? picture.width : picture.height);
    merit += grid[axis].score + (is_whole ? kWholeCellsBonus : 0) +
             (BlurFillsCells(edges, grid[axis]) ? kBlurredCellsBonus : 0);
  }
  return merit;
}

// Without smoothing, edges a pixel apart on a fine grid are detail, not rounding.
bool HasEdgesSideBySide(const PictureEdges& edges) {
  return std::ranges::any_of(edges.along, [](const std::vector<PictureEdge>& along) {
    // An edge in the middle of a pixel may be listed twice, a hair apart.
    const auto is_close = [](PictureEdge a, PictureEdge b) {
      return std::lround(b.at_px - a.at_px) == 1;
    };
    return std::ranges::adjacent_find(along, is_close) != along.end();
  });
}

// The borders between columns, or rows, along which the outline runs somewhere.
std::vector<int> OutlineBorders(const TileMask& mask, int axis) {
  std::vector<int> borders;
  const Cell back = axis == 0 ? Cell{1, 0} : Cell{0, 1};
  std::vector<bool> used((axis == 0 ? mask.width : mask.height) + 1);
  for (int y = mask.low.y; y <= mask.high.y; ++y) {
    for (int x = mask.low.x; x <= mask.high.x; ++x) {
      if (mask.At(x, y).tile != mask.At(x - back.x, y - back.y).tile)
        used[axis == 0 ? x : y] = true;
    }
  }
  for (int border = 0; border < std::ssize(used); ++border) {
    if (used[border]) borders.push_back(border);
  }
  return borders;
}

bool HasOneCellStep(const std::vector<int>& borders) {
  return std::ranges::adjacent_find(borders, [](int a, int b) { return b == a + 1; }) !=
         borders.end();
}

bool ShowsAStretchedGrid(const TileMask& mask) {
  constexpr std::size_t kLeastBorders = 4;
  return std::ranges::all_of(std::array{0, 1}, [&](int axis) {
    const std::vector<int> borders = OutlineBorders(mask, axis);
    return borders.size() >= kLeastBorders && HasOneCellStep(borders);
  });
}

bool IsCredible(const GridCandidate& candidate, const GridReading& reading,
                const PictureEdges& edges) {
  constexpr double kLeastLinedPitch_blurs = 3;
  constexpr double kLeastPitchWithSlack_px = 4.75;
  const double pitch_px = std::min(candidate.grid[0].pitch_px, candidate.grid[1].pitch_px);
  if (pitch_px < kLeastPitch_blurs * edges.blur_px) return false;
  if (reading.has_lines)
    return pitch_px >= std::max(kSmallPitch_px, kLeastLinedPitch_blurs * edges.blur_px);
  if (edges.crisp && pitch_px < kLeastPitchWithSlack_px && HasEdgesSideBySide(edges)) return false;
  if (!candidate.square && !(reading.is_whole && ShowsAStretchedGrid(reading.mask))) return false;
  if (candidate.square && BlurFillsCells(edges, candidate.grid[0]) &&
      BlurFillsCells(edges, candidate.grid[1]))
    return true;
  return candidate.score() >=
         (pitch_px < kSmallPitch_px ? kLeastSmallPitchScore : kLeastPlainScore);
}

}  // namespace

std::optional<GridReading> FindPictureGrid(const ColourBitmap& picture, const PictureEdges& edges,
                                           const PictureOptions& options) {
  if (edges.along[0].empty() && edges.along[1].empty()) return std::nullopt;
  std::optional<GridReading> best;
  std::optional<GridReading> stretched;  // Strokes two cells wide look like this too.
  double widest_px = 0;
  double pixels_left = kMostCheckedPixels;
  for (const GridCandidate& candidate : ListGrids(picture, edges, options.pixels_per_tile)) {
    const double pitch_px = candidate.pitch_px();
    if (pitch_px < kRivalPitchShare * widest_px || pixels_left <= 0) break;
    if (best && MeritOf(candidate.grid, picture, edges) <= MeritOf(best->grid, picture, edges))
      continue;
    pixels_left -= picture.pixels.size() * (kPixelsPerCheckedCell / (pitch_px * pitch_px) + 0.1);
    std::optional<GridReading> reading = ReadOnGrid(picture, edges, candidate.grid, options);
    if (!reading) continue;
    reading->is_whole = EndsOnBorders(candidate.grid[0], picture.width) &&
                        EndsOnBorders(candidate.grid[1], picture.height);
    if (!IsCredible(candidate, *reading, edges)) continue;
    if (candidate.square || reading->has_lines) {
      widest_px = std::max(widest_px, pitch_px);
      best = std::move(reading);
    } else if (!stretched) {
      stretched = std::move(reading);
    }
  }
  const bool is_convincing =
      best && (best->has_lines || HasOneCellStep(OutlineBorders(best->mask, 0)) ||
               HasOneCellStep(OutlineBorders(best->mask, 1)));
  return stretched && !is_convincing ? stretched : best;
}

bool ShowsItsGrid(const GridReading& reading) {
  constexpr std::size_t kConvincingBorders = 9;

  const std::array borders = {OutlineBorders(reading.mask, 0), OutlineBorders(reading.mask, 1)};
  if (borders[0].size() + borders[1].size() >= kConvincingBorders) return true;
  const TileMask& mask = reading.mask;
  const bool has_whole_margin = reading.is_whole && mask.low.x > 0 && mask.low.y > 0;
  return !mask.IsRectangle() &&
         (has_whole_margin || reading.grid[0].pitch_px >= kWiderThanAnyLimb_px) &&
         std::ranges::any_of(borders, HasOneCellStep);
}

}  // namespace tiltd
