// Counts the tiles that should be in the maze, so that none can vanish without a word.
#pragma once

#include "vision/detection/coverage.hpp"
#include "vision/observation.hpp"

namespace tiltd {

// Tiles on the outlet are not due, since the operator may take them at any time.
class Tally {
 public:
  Tally(const CellGrid& grid, std::span<const Tile> loaded);

  void Seed(std::span<const Tile> loaded);
  // Returns how many fewer tiles are seen than are due.
  int Count(std::span<const SeenTile> tiles);

  [[nodiscard]] Expectation expectation() const {
    return {loaded_, due_, has_counted_ && shortfall_ == 0, shortfall_ > 0};
  }

 private:
  [[nodiscard]] bool IsByOutlet(const SeenTile& tile) const;

  const CellGrid& grid_;
  CellSet loaded_;
  int due_ = 0;
  int shortfall_ = 0;
  int on_outlet_ = 0;
  int in_maze_ = 0;
  int by_full_outlet_ = 0;
  int frames_of_surplus_ = 0;
  bool has_counted_ = false;
};

}  // namespace tiltd
