// Finds the tiles near a place, in a time that does not grow with the maze.
#pragma once

#include <algorithm>
#include <vector>

#include "planner/model/board.hpp"
#include "planner/physics/tile_state.hpp"

namespace tiltd {

class NearTiles {
 public:
  NearTiles(const Board& board, double reach_cells)
      : reach_cells_(reach_cells),
        columns_(static_cast<int>(board.width / reach_cells) + 3),
        rows_(static_cast<int>(board.height / reach_cells) + 3),
        first_(static_cast<std::size_t>(columns_) * rows_, kNone) {}

  // Takes the tiles that are in the maze.
  void Index(const TileStates& tiles) {
    for (const int bucket : used_) first_[bucket] = kNone;
    used_.clear();
    next_.resize(tiles.size());
    for (int tile = 0; tile < std::ssize(tiles); ++tile) {
      if (tiles[tile].place != TilePlace::kInMaze) continue;
      const int bucket = used_.emplace_back(BucketOf(tiles[tile].at));
      next_[tile] = first_[bucket];
      first_[bucket] = tile;
    }
  }

  // Visits every tile within reach, and some that are further.
  template <class Visit>
  void Around(Vec2 at, Visit visit) const {
    const int middle = BucketOf(at);
    for (const int row : {middle - columns_, middle, middle + columns_}) {
      for (int bucket = row - 1; bucket <= row + 1; ++bucket) {
        for (int tile = first_[bucket]; tile != kNone; tile = next_[tile]) visit(tile);
      }
    }
  }

 private:
  static constexpr int kNone = -1;

  // The buckets on the rim stay empty.
  [[nodiscard]] int BucketOf(Vec2 at) const {
    const auto index = [&](double cells, int count) {
      return std::clamp(static_cast<int>(cells / reach_cells_) + 1, 1, count - 2);
    };
    return index(at.y, rows_) * columns_ + index(at.x, columns_);
  }

  double reach_cells_;
  int columns_;
  int rows_;
  std::vector<int> first_;  // Per bucket.
  std::vector<int> next_;   // Per tile.
  std::vector<int> used_;
};

}  // namespace tiltd
