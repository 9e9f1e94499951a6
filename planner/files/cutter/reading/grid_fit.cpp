#include "planner/files/cutter/reading/grid_fit.hpp"

#include <array>

namespace tiltd {
namespace {

// Where the straight edges cross one axis, from the sheet's corner, and how long they are.
struct AxisEdge {
  double at;
  double length;
};
using AxisEdges = std::vector<AxisEdge>;

std::array<AxisEdges, 2> StraightEdges(const DrawnSheet& sheet, double pitch) {
  std::array<AxisEdges, 2> axes;
  for (const DrawnOutline* outline : sheet.outlines) {
    const auto fill = sheet.fills.find(outline->style.fill.value_or(0));
    if (fill != sheet.fills.end() && fill->second > MazeCell::kWall) continue;
    for (const DrawnEdge& edge : outline->edges) {
      if (edge.Length() < kShortestFace_cells * pitch || !IsInnerEdge(sheet, edge, pitch)) continue;
      const Spot middle = edge.Middle() - sheet.box.low;
      if (edge.IsUpright()) axes[0].push_back({middle.x, edge.Length()});
      if (edge.IsLevel()) axes[1].push_back({middle.y, edge.Length()});
    }
  }
  return axes;
}

struct EdgePeak {
  double phase_cells = 0;
  double share = 0;  // Of the length of all edges.
};

// The two places within a cell at which most edges lie, give or take `reach_cells`.
std::array<EdgePeak, 2> TwoPeaks(const AxisEdges& edges, double pitch, double reach_cells) {
  constexpr int kBins = 200;
  std::array<double, kBins> lengths{};
  std::array<double, kBins> moments{};  // About the start of the bin.
  double total = 0;
  for (const AxisEdge& edge : edges) {
    const double bins = std::fmod(edge.at / pitch, 1) * kBins;
    const int bin = std::clamp(static_cast<int>(bins), 0, kBins - 1);
    lengths[bin] += edge.length;
    moments[bin] += edge.length * (bins - bin);
    total += edge.length;
  }
  const int reach = static_cast<int>(reach_cells * kBins);
  std::array<EdgePeak, 2> peaks;
  for (EdgePeak& peak : peaks) {
    int best = 0;
    for (int middle = kBins; middle < 2 * kBins; ++middle) {
      double length = 0;
      double moment = 0;
      for (int bin = middle - reach; bin <= middle + reach; ++bin) {
        length += lengths[bin % kBins];
        moment += moments[bin % kBins] + bin * lengths[bin % kBins];
      }
      if (length <= peak.share * total) continue;
      peak = {moment / length / kBins - 1, length / total};
      best = middle;
    }
    for (int bin = best - reach; best > 0 && bin <= best + reach; ++bin) {
      lengths[bin % kBins] = moments[bin % kBins] = 0;
    }
  }
  return peaks;
}

// Where the grid lines may lie, the likeliest first.
std::vector<double> LikelyPhases_cells(const AxisEdges& edges, double pitch) {
  constexpr double kLeastOfFirstPeak = 0.3;  // Channels have as much left side as right side.
  const auto [first, second] = TwoPeaks(edges, pitch, kGridTolerance_cells / 2);
  if (second.share == 0) return {first.phase_cells, first.phase_cells + 0.5};
  const double between =
      first.phase_cells + std::remainder(second.phase_cells - first.phase_cells, 1) / 2;
  if (second.share < kLeastOfFirstPeak * first.share) {
    return {first.phase_cells, between, between + 0.5};
  }
  return {between, between + 0.5, first.phase_cells};
}

// The distance between two edges of the same side is a whole number of cells.
std::vector<double> LikelyPitches(std::array<AxisEdges, 2> axes, double finest) {
  constexpr std::size_t kNeighbours = 3;
  constexpr std::size_t kMostDistances = 30;
  constexpr double kSameDistance = 1.002;
  std::vector<double> distances;
  for (AxisEdges& edges : axes) {
    std::ranges::sort(edges, {}, &AxisEdge::at);
    const auto is_same = [&](AxisEdge a, AxisEdge b) { return b.at - a.at < finest / 10; };
    edges.erase(std::unique(edges.begin(), edges.end(), is_same), edges.end());
    for (std::size_t index = 0; index < edges.size(); ++index) {
      for (std::size_t back = 1; back <= std::min(index, kNeighbours); ++back) {
        distances.push_back(edges[index].at - edges[index - back].at);
      }
    }
  }
  std::ranges::sort(distances);
  const auto is_same = [](double a, double b) { return b < a * kSameDistance; };
  distances.erase(std::unique(distances.begin(), distances.end(), is_same), distances.end());
  distances.resize(std::min(distances.size(), kMostDistances));
  std::vector<double> pitches;
  for (const double distance : distances) {
    for (const double cells : {1, 2, 3}) {
      if (distance / cells >= finest) pitches.push_back(distance / cells);
    }
  }
  std::ranges::sort(pitches, std::greater());
  return pitches;
}

}  // namespace

std::optional<SheetGrid> GridThrough(const DrawnSheet& sheet, Spot crossing, double pitch) {
  const auto first_line = [&](double low, double line) {
    return line + std::round((low - line) / pitch) * pitch;
  };
  const Spot corner{first_line(sheet.box.low.x, crossing.x),
                    first_line(sheet.box.low.y, crossing.y)};
  const double width = std::round((sheet.box.high.x - corner.x) / pitch);
  const double height = std::round((sheet.box.high.y - corner.y) / pitch);
  if (!(width >= 1 && height >= 1 && width <= kMaxMazeSide && height <= kMaxMazeSide)) {
    return std::nullopt;
  }
  return SheetGrid{corner, pitch, static_cast<int>(width), static_cast<int>(height)};
}

std::optional<SheetCells> FitGrid(const DrawnSheet& sheet, double pitch,
                                  double expected_widening_cells, std::int64_t& work) {
  constexpr double kPlainlyExpected_cells = 0.35;
  constexpr double kCostOfSurprise = 0.01;
  if (!GridThrough(sheet, sheet.box.low, pitch)) return std::nullopt;
  const auto surprise_cells = [&](const SheetCells& fit) {
    return std::abs(fit.widening_cells - expected_widening_cells);
  };
  const auto merit = [&](const SheetCells& fit) {
    return fit.on_grid_share - kCostOfSurprise * surprise_cells(fit);
  };
  const std::array<AxisEdges, 2> axes = StraightEdges(sheet, pitch);
  const std::vector<double> down = LikelyPhases_cells(axes[1], pitch);
  std::optional<SheetCells> best;
  for (const double x : LikelyPhases_cells(axes[0], pitch)) {
    for (const double y : down) {
      const auto grid = GridThrough(sheet, sheet.box.low + Spot{x, y} * pitch, pitch);
      std::optional<SheetCells> fit = grid ? LayGridOver(sheet, *grid, work) : std::nullopt;
      if (fit && (!best || merit(*fit) > merit(*best))) best = std::move(fit);
      if (best && best->on_grid_share == 1 && surprise_cells(*best) < kPlainlyExpected_cells) {
        return best;
      }
    }
  }
  return best;
}

std::optional<double> FindGridPitch(const DrawnSheet& sheet) {
  constexpr std::size_t kMostEdgesTried = 20'000;
  constexpr double kReach_cells = 0.015;
  constexpr double kLeastShare = 0.9;
  const double finest = std::max(sheet.box.Size().x, sheet.box.Size().y) / kMaxMazeSide;
  if (!(finest > 0)) return std::nullopt;
  std::array<AxisEdges, 2> axes = StraightEdges(sheet, finest);
  for (AxisEdges& edges : axes) edges.resize(std::min(edges.size(), kMostEdgesTried));
  std::int64_t work = kGridWork / 8;
  for (const double pitch : LikelyPitches(axes, finest)) {
    const auto gathers = [&](const AxisEdges& edges) {
      const auto [first, second] = TwoPeaks(edges, pitch, kReach_cells);
      return first.share + second.share >= kLeastShare;
    };
    if (work < 0 || !std::ranges::all_of(axes, gathers)) continue;
    const std::optional<SheetCells> fit = FitGrid(sheet, pitch, 0, work);
    if (fit && fit->on_grid_share >= kLeastShare) return pitch;
  }
  return std::nullopt;
}

}  // namespace tiltd
