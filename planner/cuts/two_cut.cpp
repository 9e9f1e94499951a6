#include "planner/cuts/two_cut.hpp"

#include "planner/analysis/runs.hpp"
#include "planner/model/neighbours.hpp"

namespace tiltd {
namespace {

template <class Visit>
void ForEachBond(const Shape& shape, Visit visit) {
  ForEachTouchingPair(
      static_cast<int>(shape.cells.size()), [&](int tile) { return shape.cells[tile]; },
      [&](int a, int b) {
        visit(a, b, shape.cells[a].y == shape.cells[b].y ? Move::kRight : Move::kDown);
      });
}

}  // namespace

TwoCut Transposed(TwoCut cut) {
  for (CellBox& box : cut.first) box = Transposed(box);
  for (CellBox& box : cut.second) box = Transposed(box);
  cut.join = cut.join == Move::kDown ? Move::kRight : Move::kDown;
  return cut;
}

TwoCut CutBetween(const Shape& shape, const std::vector<bool>& upper) {
  std::array<std::vector<Cell>, 2> sides;
  for (std::size_t tile = 0; tile < upper.size(); ++tile) {
    sides[upper[tile] ? 0 : 1].push_back(shape.cells[tile]);
  }
  std::array<bool, 2> severs{};
  ForEachBond(shape, [&](int a, int b, Move move) {
    if (upper[a] != upper[b]) severs[IsHorizontal(move) ? 0 : 1] = true;
  });
  return {.first = RowRuns(sides[0]),
          .second = RowRuns(sides[1]),
          .join = Move::kDown,
          .straight = severs[0] != severs[1]};
}

TileNeighbours FindNeighbours(const Shape& shape) {
  TileNeighbours neighbours(shape.cells.size(), {-1, -1, -1, -1});
  ForEachBond(shape, [&](int a, int b, Move move) {
    neighbours[a][static_cast<int>(move)] = b;
    neighbours[b][static_cast<int>(Opposite(move))] = a;
  });
  return neighbours;
}

}  // namespace tiltd
