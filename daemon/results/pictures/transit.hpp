// Where tiles are in the middle of a move, worked out from where they start and end.
#pragma once

#include <vector>

#include "planner/model/simulator.hpp"

namespace tiltd {

class Transit {
 public:
  // A lane whose tiles the move cannot explain keeps them where they end.
  Transit(std::vector<Tile> from, std::vector<Tile> to, Move move);

  // In cells.
  [[nodiscard]] int longest() const { return longest_; }
  // All tiles set off together, and each stops at its end.
  [[nodiscard]] std::vector<Tile> After(int cells) const;

 private:
  Cell direction_;
  std::vector<Tile> ends_;
  std::vector<int> travel_;
  int longest_ = 0;
};

// The board at the end of a move, before the delivered parts leave.
std::vector<Tile> WithDelivered(std::vector<Tile> tiles, const std::vector<Part>& delivered);

}  // namespace tiltd
