#include "daemon/results/pictures/transit.hpp"

#include <algorithm>

namespace tiltd {

// Tiles cannot overtake, so within a lane the first to start is the first to end.
Transit::Transit(std::vector<Tile> from, std::vector<Tile> to, Move move)
    : direction_(Offset(move)), ends_(std::move(to)), travel_(ends_.size()) {
  const auto lane = [&](const Tile& tile) {
    return IsHorizontal(move) ? tile.cell.y : tile.cell.x;
  };
  const auto along = [&](const Tile& tile) {
    return tile.cell.x * direction_.x + tile.cell.y * direction_.y;
  };
  const auto by_lane = [&](const Tile& a, const Tile& b) { return lane(a) < lane(b); };
  const auto by_place = [&](const Tile& a, const Tile& b) {
    return std::pair(lane(a), along(a)) < std::pair(lane(b), along(b));
  };
  std::sort(from.begin(), from.end(), by_place);
  std::sort(ends_.begin(), ends_.end(), by_place);
  for (auto begin = ends_.begin(), end = begin; begin != ends_.end(); begin = end) {
    end = std::upper_bound(begin, ends_.end(), *begin, by_lane);
    const auto [start, start_end] = std::equal_range(from.begin(), from.end(), *begin, by_lane);
    if (start_end - start != end - begin) continue;
    for (int index = 0; index < end - begin; ++index) {
      const int cells = std::max(0, along(begin[index]) - along(start[index]));
      travel_[begin - ends_.begin() + index] = cells;
      longest_ = std::max(longest_, cells);
    }
  }
}

std::vector<Tile> Transit::After(int cells) const {
  std::vector<Tile> tiles = ends_;
  for (std::size_t index = 0; index < tiles.size(); ++index) {
    tiles[index].cell = tiles[index].cell - direction_ * std::max(0, travel_[index] - cells);
  }
  return tiles;
}

std::vector<Tile> WithDelivered(std::vector<Tile> tiles, const std::vector<Part>& delivered) {
  for (const Part& part : delivered) tiles.insert(tiles.end(), part.begin(), part.end());
  return tiles;
}

}  // namespace tiltd
