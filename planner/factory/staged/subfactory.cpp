#include "planner/factory/staged/subfactory.hpp"

namespace tiltd {
namespace {

template <class T>
void MoveAllInto(std::vector<T>& kept, std::vector<T>& taken) {
  if (kept.size() < taken.size()) kept.swap(taken);
  kept.insert(kept.end(), taken.begin(), taken.end());
}

}  // namespace

void Subfactory::Shift(Cell by) {
  layout.Map([&](const CellBox& box) { return box + by; });
  for (CellBox& box : outline) box = box + by;
  at = at + by;
}

void Subfactory::Turn(const Symmetry& symmetry) {
  layout.Map(symmetry);
  for (CellBox& box : outline) box = symmetry(box);
  for (Cell& cell : piece) cell = symmetry(cell);
  at = symmetry(at);
}

void Subfactory::SlideTo(Cell to) {
  AddSweep(piece, at, to, layout.swept);
  const CellBox box = PieceBox();
  outline.push_back(BoxAround(box + at, box + to));
  at = to;
}

void Subfactory::Merge(Subfactory other) {
  MoveAllInto(layout.swept, other.layout.swept);
  MoveAllInto(layout.stock, other.layout.stock);
  MoveAllInto(outline, other.outline);
  MoveAllInto(piece, other.piece);
}

}  // namespace tiltd
