// Shapes a hopper to the room that there is around its gate.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "planner/base/random.hpp"
#include "planner/factory/packed/floor.hpp"

namespace tiltd {

// A column that one move loads into the gate at its foot. The next move sends the gate's tile out.
// From its third cell on it may have rows on the side to which the tile leaves; the move opposite
// to that empties them into it. Rows on the other side would do on the grid, but real tiles jam.
struct Hopper {
  static constexpr int kMostBoxes = 5;

  int count = 0;
  std::array<CellBox, kMostBoxes> boxes{};  // The column, then blocks of equal rows.

  [[nodiscard]] std::span<const CellBox> Boxes() const { return std::span(boxes).first(count); }
};

inline constexpr FloorUse kHopperObstacles = kWallUse | kAlwaysBusyUse;

struct HopperSite {
  Cell gate;
  Move out;
  Move up;  // Along the column, away from the gate.
  int cells;
};

class HopperFitter {
 public:
  HopperFitter(const Floor& floor, Random& random) : floor_(floor), random_(random) {}

  // Of a few shapes, the one that lies closest against what is there already.
  std::optional<Hopper> Fit(const HopperSite& site);

 private:
  struct Style {
    int lowest_row;
    int longest_row;
  };

  [[nodiscard]] Cell CellAt(int row, int column) const;
  int RoomAt(int row);
  bool Fill(const Style& style);
  [[nodiscard]] int RoomTaken() const;
  [[nodiscard]] std::optional<Hopper> AsBoxes() const;

  const Floor& floor_;
  Random& random_;
  HopperSite site_{};
  int column_room_ = 0;
  std::vector<int> room_;  // For each row, as far up as it has been needed.
  std::vector<int> rows_;  // Their lengths in the shape that was filled last.
};

}  // namespace tiltd
