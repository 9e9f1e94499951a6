#include "planner/cuts/piece_table.hpp"

namespace tiltd {

PlacedPiece PieceTable::Add(std::span<const CellBox> boxes) {
  constexpr std::uint64_t kPrime = 0x100000001b3;
  const Cell corner = BoxAround(boxes).min;
  Shape shape = MakeShape(CellsOf(boxes));
  std::uint64_t hash = 0;
  for (const Cell cell : shape.cells) hash = ((hash + cell.x + 1) * kPrime + cell.y) * kPrime;
  for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
    if (shapes_[entry->second] == shape) return {entry->second, corner};
  }
  const int piece = static_cast<int>(shapes_.size());
  by_hash_.emplace(hash, piece);
  shapes_.push_back(std::move(shape));
  return {piece, corner};
}

}  // namespace tiltd
