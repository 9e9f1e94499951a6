#include "planner/factory/packed/hopper.hpp"

#include <cmath>

namespace tiltd {
namespace {

constexpr int kLowestHopperRow = 2;  // A wall parts it from the way out.

}  // namespace

Cell HopperFitter::CellAt(int row, int column) const {
  return site_.gate + Offset(site_.up) * row + Offset(site_.out) * column;
}

int HopperFitter::RoomAt(int row) {
  for (int next = static_cast<int>(room_.size()); next <= row; ++next) {
    room_.push_back(
        floor_.ClearRun(CellAt(next, 1), site_.out, site_.cells - next - 1, kHopperObstacles));
  }
  return room_[row];
}

// Takes rows from the gate upwards. Returns whether they hold enough.
bool HopperFitter::Fill(const Style& style) {
  floor_.budget().Spend(40);
  rows_.assign(1, 0);
  for (int row = 1, left = site_.cells - 1; left > 0; ++row) {
    if (row == column_room_) return false;
    floor_.budget().Spend(15);
    --left;
    const int most = row < style.lowest_row ? 0 : std::min(style.longest_row, left);
    rows_.push_back(most > 0 ? std::min(RoomAt(row), most) : 0);
    left -= rows_.back();
  }
  return true;
}

int HopperFitter::RoomTaken() const {
  const int top = static_cast<int>(rows_.size()) - 1;
  int taken = 0;
  for (int row = -1; row <= top + 1; ++row) {
    int reach = 0;
    for (int near = std::max(row - 1, 0); near <= std::min(row + 1, top); ++near) {
      reach = std::max(reach, rows_[near]);
    }
    taken +=
        floor_.CountClear(BoxBetween(CellAt(row, -1), CellAt(row, reach + 1)), kHopperObstacles);
  }
  return taken;
}

std::optional<Hopper> HopperFitter::AsBoxes() const {
  const int top = static_cast<int>(rows_.size()) - 1;
  Hopper hopper{1, {BoxBetween(site_.gate, CellAt(top, 0))}};
  for (int row = 1, first = 1; row <= top; ++row) {
    const int reach = rows_[row];
    if (row < top && rows_[row + 1] == reach) continue;
    if (reach != 0) {
      if (hopper.count == Hopper::kMostBoxes) return std::nullopt;
      hopper.boxes[hopper.count++] = BoxBetween(CellAt(first, 1), CellAt(row, reach));
    }
    first = row + 1;
  }
  return hopper;
}

std::optional<Hopper> HopperFitter::Fit(const HopperSite& site) {
  constexpr int kMostStyles = 6;
  constexpr double kChanceOfLongRows = 0.3;
  site_ = site;
  column_room_ = floor_.ClearRun(site.gate, site.up, site.cells, kHopperObstacles);
  room_.assign(kLowestHopperRow, 0);
  if (column_room_ == 0 || !Fill({.lowest_row = kLowestHopperRow, .longest_row = site.cells}))
    return std::nullopt;
  std::optional<Hopper> best;
  int least_taken = 0;
  const auto consider = [&] {
    const int taken = RoomTaken();
    if (best && taken >= least_taken) return;
    if (const std::optional<Hopper> hopper = AsBoxes()) {
      best = hopper;
      least_taken = taken;
    }
  };
  consider();
  const int square_side = static_cast<int>(std::sqrt(site.cells));
  for (int tries = std::min(kMostStyles, site.cells - 2); tries > 0; --tries) {
    // Either a block from the gate upwards, or long rows from some height on.
    Style style{.lowest_row = kLowestHopperRow, .longest_row = site.cells};
    if (random_.Chance(kChanceOfLongRows)) {
      style.lowest_row = random_.Between(1, column_room_);
    } else {
      style.longest_row = random_.Between(0, square_side + 1);
    }
    if (Fill(style)) consider();
  }
  return best;
}

}  // namespace tiltd
