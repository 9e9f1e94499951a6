#include "planner/analysis/runs.hpp"

#include <limits>
#include <numeric>

#include "planner/base/disjoint_sets.hpp"

namespace tiltd {
namespace {

bool StartsRow(const std::vector<CellBox>& runs, std::size_t run) {
  return run == 0 || run == runs.size() || runs[run - 1].min.y != runs[run].min.y;
}

int CountRowDents(const Shape& shape) {
  const std::vector<CellBox> runs = RowRuns(shape.cells);
  int dents = 0;
  // One run that bridges two runs of a neighbouring row closes the gap between them.
  std::pair<int, int> last = {-1, -1};
  ForEachStackedPair(runs, [&](int upper, int lower) {
    dents += upper == last.first || lower == last.second ? 1 : 0;
    last = {upper, lower};
  });
  return dents;
}

}  // namespace

Shape Transposed(const Shape& shape) {
  std::vector<int> starts(shape.width + 1, 0);
  for (const Cell cell : shape.cells) ++starts[cell.x + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Shape turned{std::vector<Cell>(shape.cells.size()), shape.height, shape.width};
  for (const Cell cell : shape.cells) turned.cells[starts[cell.x]++] = Transposed(cell);
  return turned;
}

std::vector<CellBox> RowRuns(std::span<const Cell> cells) {
  std::vector<CellBox> runs;
  for (const Cell cell : cells) {
    if (!runs.empty() && runs.back().max + Offset(Move::kRight) == cell) {
      runs.back().max = cell;
    } else {
      runs.push_back({cell, cell});
    }
  }
  return runs;
}

std::vector<CellBox> ColumnRuns(const Shape& shape) {
  std::vector<CellBox> runs = RowRuns(Transposed(shape).cells);
  for (CellBox& run : runs) run = Transposed(run);
  return runs;
}

Background FindBackground(const std::vector<CellBox>& runs, Corners corners) {
  // Every row has one gap more than it has runs; the first and the last are outside.
  constexpr int kFar = std::numeric_limits<int>::max() / 2;
  std::vector<CellBox> gaps = {{{-kFar, -1}, {kFar, -1}}};
  Background background;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const int y = runs[run].min.y;
    if (StartsRow(runs, run)) gaps.push_back({{-kFar, y}, {runs[run].min.x - 1, y}});
    background.left_of.push_back(static_cast<int>(gaps.size()) - 1);
    background.right_of.push_back(static_cast<int>(gaps.size()));
    const int end = StartsRow(runs, run + 1) ? kFar : runs[run + 1].min.x - 1;
    gaps.push_back({{runs[run].max.x + 1, y}, {end, y}});
  }
  const int below = runs.back().min.y + 1;
  gaps.push_back({{-kFar, below}, {kFar, below}});
  if (corners == Corners::kConnect) {
    for (CellBox& gap : gaps) ++gap.max.x;
  }
  DisjointSets sets(gaps.size());
  ForEachStackedPair(gaps, [&](int upper, int lower) { sets.Join(upper, lower); });

  std::vector<int> region(gaps.size(), Background::kOutside);
  for (int gap = 1; gap < static_cast<int>(gaps.size()); ++gap) {
    region[gap] = sets.Find(gap) == gap ? background.regions++ : region[sets.Find(gap)];
  }
  for (int& gap : background.left_of) gap = region[gap];
  for (int& gap : background.right_of) gap = region[gap];
  return background;
}

int CountDents(const Shape& shape) {
  return CountRowDents(shape) + CountRowDents(Transposed(shape));
}

}  // namespace tiltd
