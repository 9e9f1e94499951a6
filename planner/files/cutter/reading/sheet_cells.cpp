#include "planner/files/cutter/reading/sheet_cells.hpp"

#include <array>
#include <numeric>
#include <tuple>
#include <utility>

namespace tiltd {
namespace {

constexpr std::int64_t kWorkPerCrossing = 100;  // Painting a cell counts as 1.

// The cells of one row from `first` up to `end`.
struct CellSpan {
  int row;
  int first;
  int end;

  friend bool operator==(const CellSpan&, const CellSpan&) = default;
  friend bool operator<(const CellSpan& a, const CellSpan& b) {
    return std::tie(a.row, a.first, a.end) < std::tie(b.row, b.first, b.end);
  }
};

struct CoveredCells {
  const DrawnOutline* outline;
  std::vector<CellSpan> spans;  // In reading order.
  std::int64_t count = 0;
  bool is_material = true;
  bool shows_grid = true;
  bool is_round_hole = false;

  [[nodiscard]] bool Has(Cell cell) const {
    const auto after =
        std::upper_bound(spans.begin(), spans.end(), CellSpan{cell.y, cell.x, kMaxMazeSide + 1});
    return after != spans.begin() && after[-1].row == cell.y && after[-1].end > cell.x;
  }
};

// A straight edge between a wall and a channel.
struct WallFace {
  double growth_cells;  // From the grid line, into the wall.
  double slant_cells;
  double length_cells;
  int line;
  bool is_upright;
  bool has_sides;  // If not, the outline is too narrow here to hold a cell's centre.
};

int FirstCentreFrom(double cells, int count) {
  return static_cast<int>(std::clamp(std::ceil(cells - 0.5), 0.0, static_cast<double>(count)));
}

double DistanceToGridLine(double cells) { return std::abs(cells - std::round(cells)); }

class GridLayer {
 public:
  GridLayer(const DrawnSheet& sheet, const SheetGrid& grid, std::int64_t& work)
      : sheet_(sheet), grid_(grid), work_(work), result_{grid, {grid.width, grid.height}} {}

  std::optional<SheetCells> Lay() {
    const std::size_t count = static_cast<std::size_t>(grid_.width) * grid_.height;
    work_ -= static_cast<std::int64_t>(count);
    for (const DrawnOutline* outline : sheet_.outlines) {
      if (work_ >= 0) covers_.push_back(Cover(*outline));
    }
    if (work_ < 0) return std::nullopt;
    result_.maze.cells.assign(count, sheet_.frame != nullptr ? MazeCell::kWall : MazeCell::kFree);
    if (sheet_.fills.empty()) {
      Nest();
    } else {
      Paint();
    }
    Measure();
    return std::move(result_);
  }

 private:
  CoveredCells Cover(const DrawnOutline& outline) {
    std::vector<std::tuple<int, int, int>> crossings;  // Row, column and direction.
    for (const DrawnEdge& edge : outline.edges) {
      const Spot from = grid_.InCells(edge.from);
      const Spot to = grid_.InCells(edge.to);
      const int first = FirstCentreFrom(std::min(from.y, to.y), grid_.height);
      const int end = FirstCentreFrom(std::max(from.y, to.y), grid_.height);
      work_ -= kWorkPerCrossing * (1 + end - first);
      for (int row = first; row < end && work_ >= 0; ++row) {
        const double x = std::lerp(from.x, to.x, (row + 0.5 - from.y) / (to.y - from.y));
        crossings.emplace_back(row, FirstCentreFrom(x, grid_.width), to.y > from.y ? 1 : -1);
      }
    }
    CoveredCells cover{&outline};
    if (work_ < 0) return cover;
    std::sort(crossings.begin(), crossings.end());
    const bool is_even_odd = sheet_.fills.empty() || outline.style.fills_even_odd;
    int winding = 0;
    for (std::size_t index = 0; index + 1 < crossings.size(); ++index) {
      const auto [row, first, direction] = crossings[index];
      const int end = std::get<1>(crossings[index + 1]);
      winding += direction;
      if ((is_even_odd ? winding % 2 : winding) == 0 || first >= end) continue;
      cover.count += end - first;
      if (!cover.spans.empty() && cover.spans.back().row == row &&
          cover.spans.back().end == first) {
        cover.spans.back().end = end;
      } else {
        cover.spans.push_back({row, first, end});
      }
    }
    work_ -= cover.count;
    return cover;
  }

  template <class Visit>
  void ForEachCell(const CoveredCells& cover, Visit visit) const {
    for (const CellSpan& span : cover.spans) {
      const std::size_t row = static_cast<std::size_t>(span.row) * grid_.width;
      for (int x = span.first; x < span.end; ++x) visit(row + x);
    }
  }

  [[nodiscard]] bool IsFace(const DrawnEdge& edge) const {
    return (edge.IsUpright() || edge.IsLevel()) &&
           edge.Length() >= kShortestFace_cells * grid_.pitch;
  }

  // An outline lies one deeper than the shallowest cell under it, so overlapping ones unite.
  void Nest() {
    std::ranges::stable_sort(covers_, [](const CoveredCells& a, const CoveredCells& b) {
      return std::tie(b.count, a.spans) < std::tie(a.count, b.spans);
    });
    std::vector<std::uint16_t> depths(result_.maze.cells.size(), sheet_.frame != nullptr ? 1 : 0);
    const CoveredCells* last = nullptr;
    for (CoveredCells& cover : covers_) {
      if (last != nullptr && cover.spans == last->spans) {  // Drawn twice.
        cover.is_material = last->is_material;
        continue;
      }
      std::uint16_t depth = std::numeric_limits<std::uint16_t>::max();
      ForEachCell(cover, [&](std::size_t cell) { depth = std::min(depth, depths[cell]); });
      cover.is_material = ++depth % 2 == 1;
      cover.is_round_hole =
          cover.count > 0 && !cover.is_material &&
          std::ranges::none_of(cover.outline->edges, [&](auto& edge) { return IsFace(edge); });
      if (cover.is_round_hole) continue;
      ForEachCell(cover, [&](std::size_t cell) { depths[cell] = std::max(depths[cell], depth); });
      last = &cover;
    }
    std::ranges::transform(depths, result_.maze.cells.begin(), [](std::uint16_t depth) {
      return depth % 2 == 1 ? MazeCell::kWall : MazeCell::kFree;
    });
  }

  void Paint() {
    for (CoveredCells& cover : covers_) {
      const MazeCell kind = sheet_.fills.at(cover.outline->style.fill.value_or(0));
      bool covers_wall = false;
      ForEachCell(cover, [&](std::size_t cell) {
        covers_wall |= std::exchange(result_.maze.cells[cell], kind) == MazeCell::kWall;
      });
      cover.is_material = kind == MazeCell::kWall;
      // Tiles and marks may be drawn at any size within their cells.
      cover.shows_grid =
          cover.is_material || (kind == MazeCell::kFree ? covers_wall : cover.count == 0);
    }
  }

  [[nodiscard]] WallFace FaceOf(const CoveredCells& cover, const DrawnEdge& edge) const {
    const bool is_upright = edge.IsUpright();
    const Spot middle = grid_.InCells(edge.Middle());
    const Spot run = (edge.to - edge.from) * (1 / grid_.pitch);
    const double across = is_upright ? middle.x : middle.y;
    const int line = static_cast<int>(std::lround(across));
    const int along = static_cast<int>(std::floor(is_upright ? middle.y : middle.x));
    const bool has_after = cover.Has(is_upright ? Cell{line, along} : Cell{along, line});
    const bool has_before = cover.Has(is_upright ? Cell{line - 1, along} : Cell{along, line - 1});
    return {has_after == cover.is_material ? across - line : line - across,
            std::abs(is_upright ? run.x : run.y) / 2,
            run.Length(),
            line,
            is_upright,
            has_after != has_before};
  }

  // That of the middle face, by length.
  [[nodiscard]] double UsualGrowth_cells() const {
    std::vector<std::pair<double, double>> faces;
    double half = 0;
    for (const CoveredCells& cover : covers_) {
      for (const DrawnEdge& edge : cover.outline->edges) {
        if (!cover.shows_grid || !IsFace(edge) || !IsInnerEdge(sheet_, edge, grid_.pitch)) continue;
        const WallFace face = FaceOf(cover, edge);
        if (!face.has_sides) continue;
        faces.emplace_back(face.growth_cells, face.length_cells);
        half += face.length_cells / 2;
      }
    }
    std::sort(faces.begin(), faces.end());
    for (const auto& [growth_cells, length_cells] : faces) {
      if ((half -= length_cells) <= 0) return growth_cells;
    }
    return 0;
  }

  // Zero for a piece of a rounded or bevelled corner, of up to a cell's radius.
  [[nodiscard]] double StrayOfBend_cells(const DrawnEdge& edge) const {
    constexpr double kDeepestBend_cells = 0.3;
    constexpr double kNearCentre_cells = 0.45;
    constexpr double kLongestBend_cells = 1.5;
    double farthest = 0;
    for (const Spot spot : {edge.from, edge.Middle(), edge.to}) {
      const Spot at = grid_.InCells(spot);
      farthest = std::max(farthest, std::min(DistanceToGridLine(at.x), DistanceToGridLine(at.y)));
    }
    if (edge.Length() > kLongestBend_cells * grid_.pitch)
      return std::max(farthest, kDeepestBend_cells);
    const double deepest = kDeepestBend_cells + std::abs(result_.widening_cells) / 2;
    return farthest > std::min(deepest, kNearCentre_cells) ? farthest : 0;
  }

  // Zero for a face that is on the grid.
  double StrayOfFace_cells(const WallFace& face) {
    const double usual = face.has_sides ? result_.widening_cells / 2 : 0;
    const double off_cells = std::abs(face.growth_cells - usual) + face.slant_cells;
    if (off_cells > kGridTolerance_cells) return off_cells;
    std::optional<int>& first = first_lines_[face.is_upright ? 0 : 1];
    if (!first) first = face.line;
    result_.common_step = std::gcd(result_.common_step, face.line - *first);
    return 0;
  }

  void Measure() {
    using Fault = StrayOutline::Fault;
    result_.widening_cells = 2 * UsualGrowth_cells();
    double on_grid = 0;
    double off_grid = 0;
    for (const CoveredCells& cover : covers_) {
      if (!cover.shows_grid) continue;
      const Fault fault = cover.count == 0      ? Fault::kCoversNoCell
                          : cover.is_round_hole ? Fault::kRoundHole
                                                : Fault::kOffGrid;
      const SpotBox& box = cover.outline->box;
      StrayOutline stray{cover.outline, fault, (box.low + box.high) * 0.5};
      for (const DrawnEdge& edge : cover.outline->edges) {
        if (!IsInnerEdge(sheet_, edge, grid_.pitch)) continue;
        if (fault != Fault::kOffGrid) {
          off_grid += IsFace(edge) ? edge.Length() : 0;
          continue;
        }
        const double off_cells =
            IsFace(edge) ? StrayOfFace_cells(FaceOf(cover, edge)) : StrayOfBend_cells(edge);
        if (off_cells > 0) off_grid += edge.Length();
        if (off_cells == 0 && IsFace(edge)) on_grid += edge.Length();
        if (off_cells > stray.off_cells) stray = {cover.outline, fault, edge.Middle(), off_cells};
      }
      if (fault != Fault::kOffGrid || stray.off_cells > 0) result_.strays.push_back(stray);
    }
    result_.on_grid_share = on_grid > 0 ? on_grid / (on_grid + off_grid) : 0;
    std::ranges::stable_sort(result_.strays, {}, [](const StrayOutline& stray) {
      return std::pair(stray.fault, stray.outline->style.offset);
    });
  }

  const DrawnSheet& sheet_;
  SheetGrid grid_;
  std::int64_t& work_;
  SheetCells result_;
  std::vector<CoveredCells> covers_;
  std::array<std::optional<int>, 2> first_lines_;
};

}  // namespace

std::optional<SheetCells> LayGridOver(const DrawnSheet& sheet, const SheetGrid& grid,
                                      std::int64_t& work) {
  return GridLayer(sheet, grid, work).Lay();
}

bool IsInnerEdge(const DrawnSheet& sheet, const DrawnEdge& edge, double pitch) {
  return sheet.frame != nullptr || !edge.IsOnRim(sheet.box, kGridTolerance_cells * pitch);
}

}  // namespace tiltd
