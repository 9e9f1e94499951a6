// The tilt model: slides, bonds and delivers the parts on a board.
#pragma once

#include <memory>
#include <vector>

#include "planner/base/random.hpp"
#include "planner/model/board.hpp"
#include "planner/model/wall_index.hpp"

namespace tiltd {

// The tiles of one part, in reading order.
using Part = std::vector<Tile>;

// Touching tiles that can bond always have, so the tiles alone are the whole state.
// Copies are cheap: they share the walls.
class Simulator {
 public:
  Simulator(const Board& board, Bonding bonding);

  // Replaces the tiles. They must stand on distinct free cells.
  void Place(std::vector<Tile> tiles);

  // Makes a move in lock-step. Returns the parts that it delivers, where they came to rest.
  std::vector<Part> Step(Move move);

  // The same with a random speed for each part, the fastest up to 20 times the slowest.
  std::vector<Part> StepAtRandomSpeeds(Move move, Random& random);

  // In reading order.
  [[nodiscard]] std::vector<Tile> Tiles() const;
  [[nodiscard]] std::vector<Part> Parts() const;

 private:
  // A tile in the coordinates of the last move: `along` grows with it, and `lane` counts across.
  struct LaneTile {
    int lane;
    int along;
    int part;
    Colour colour;
  };
  // Part `behind` travels at most `gap` cells more than part `ahead`.
  struct Limit {
    int ahead;
    int behind;
    int gap;
    bool bonds;
  };
  struct Scratch;

  static Scratch& ThreadScratch();
  [[nodiscard]] Cell CellOf(const LaneTile& tile) const;
  [[nodiscard]] std::vector<Part> Collect(const std::vector<LaneTile>& tiles) const;
  void Face(Move move);
  void FindLimits(Scratch& scratch) const;
  void FindSideLimits(Scratch& scratch, int begin, int end, int side_begin, int side_end) const;
  void Slide(Scratch& scratch);
  std::vector<Part> Deliver();

  std::shared_ptr<const WallIndex> walls_;
  Bonding bonding_;
  Move facing_ = Move::kRight;
  int part_count_ = 0;           // Every LaneTile::part is below this.
  std::vector<LaneTile> tiles_;  // By lane, and the foremost first.
};

}  // namespace tiltd
