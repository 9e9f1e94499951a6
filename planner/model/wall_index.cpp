#include "planner/model/wall_index.hpp"

namespace tiltd {

WallIndex::WallIndex(const Board& board)
    : width_(board.width),
      height_(board.height),
      rows_(RowBit({0, height_}) / 64 + 1, ~std::uint64_t{0}),
      columns_(ColumnBit({width_, 0}) / 64 + 1, ~std::uint64_t{0}),
      outlets_(rows_.size(), 0) {
  const auto flip = [](std::vector<std::uint64_t>& words, std::size_t bit) {
    words[bit / 64] ^= std::uint64_t{1} << bit % 64;
  };
  const Ground* ground = board.ground.data();
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x, ++ground) {
      if (*ground == Ground::kWall) continue;
      flip(rows_, RowBit({x, y}));
      flip(columns_, ColumnBit({x, y}));
      if (*ground == Ground::kOutlet) flip(outlets_, RowBit({x, y}));
    }
  }
}

}  // namespace tiltd
