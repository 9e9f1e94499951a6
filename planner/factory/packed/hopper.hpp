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
// Each cell above the gate may have a row on one side, and the column then never runs dry:
// - The move opposite to the one out empties a row in front into the column. The cell next to the
//   gate has no such row, which would lie open to the way out.
// - The move out empties a row behind into the column, and the next lifts that tile to the top.
//   The top cell has no such row, which would take the tile back.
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
  // How far a row reaches from the column.
  struct Row {
    int behind = 0;
    int in_front = 0;
  };
  struct Style {
    int lowest_row;
    int longest_row;
    bool prefers_front;
  };

  [[nodiscard]] Cell CellAt(int row, int in_front) const;
  Row RoomAt(int row);
  bool Fill(const Style& style);
  [[nodiscard]] int RoomTaken() const;
  [[nodiscard]] std::optional<Hopper> AsBoxes() const;

  const Floor& floor_;
  Random& random_;
  HopperSite site_{};
  int column_room_ = 0;
  std::vector<Row> room_;  // As far up as it has been needed.
  std::vector<Row> rows_;  // Of the shape that was filled last.
};

}  // namespace tiltd
