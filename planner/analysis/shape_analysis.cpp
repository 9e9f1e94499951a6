#include "planner/analysis/shape_analysis.hpp"

#include "planner/analysis/runs.hpp"

namespace tiltd {
namespace {

// Answers whether cells are tiles, for questions that never step back in reading order.
class TileCursor {
 public:
  explicit TileCursor(const Shape& shape) : next_(shape.cells.begin()), end_(shape.cells.end()) {}

  // The cell and its left and right neighbours, from left to right.
  std::array<bool, 3> Around(Cell middle) {
    while (next_ != end_ && *next_ < middle + Offset(Move::kLeft)) ++next_;
    std::array<bool, 3> tiles{};
    for (auto tile = next_; tile != end_ && !(middle + Offset(Move::kRight) < *tile); ++tile) {
      tiles[tile->x - middle.x + 1] = true;
    }
    return tiles;
  }

 private:
  std::vector<Cell>::const_iterator next_;
  std::vector<Cell>::const_iterator end_;
};

void FindCornerTiles(const Shape& shape, ShapeAnalysis& analysis) {
  TileCursor above(shape);
  TileCursor beside(shape);
  TileCursor below(shape);
  for (const Cell cell : shape.cells) {
    const std::array<bool, 3> own = beside.Around(cell);
    bool convex = false;
    bool reflex = false;
    for (const std::array<bool, 3>& row :
         {above.Around(cell + Offset(Move::kUp)), below.Around(cell + Offset(Move::kDown))}) {
      for (const int side : {0, 2}) {
        convex |= !row[side] && !row[1] && !own[side];
        reflex |= !row[side] && row[1] && own[side];
      }
    }
    if (convex) analysis.convex_tiles.push_back(cell);
    if (reflex) analysis.reflex_tiles.push_back(cell);
  }
}

// Whether no row meets a hole twice.
bool HolesAreRowConvex(const std::vector<CellBox>& runs, const Background& background) {
  std::vector<int> last_row(background.regions, -1);
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const int hole = background.left_of[run];
    if (hole != Background::kOutside && last_row[hole] == runs[run].min.y) return false;
    last_row[hole] = runs[run].min.y;
  }
  return true;
}

}  // namespace

ShapeAnalysis AnalyzeShape(const Shape& shape) {
  ShapeAnalysis analysis;
  FindCornerTiles(shape, analysis);
  const Shape transposed = Transposed(shape);
  analysis.envelopes = FindEnvelopes(shape);
  if (analysis.envelopes) analysis.column_cuts = ConvexCuts(*analysis.envelopes);
  if (const auto sides = FindEnvelopes(transposed)) analysis.row_cuts = ConvexCuts(*sides);
  if (analysis.monotone()) return analysis;
  for (const Shape* view : {&shape, &transposed}) {
    const std::vector<CellBox> runs = RowRuns(view->cells);
    const Background background = FindBackground(runs, Corners::kSeparate);
    analysis.holes = background.regions - 1;
    analysis.holes_convex &= HolesAreRowConvex(runs, background);
  }
  return analysis;
}

}  // namespace tiltd
