// The factory's floor: counts, cell by cell, what the routes placed so far ask of the board.
#pragma once

#include <cstdint>
#include <vector>

#include "planner/analysis/cell_box.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

// Six counters in one word, so that one addition claims a cell and one mask tests it.
using FloorUse = std::uint64_t;

inline constexpr int kUseBits = 10;
inline constexpr FloorUse kSweptUse = 1;
inline constexpr FloorUse kWallUse = FloorUse{1} << kUseBits;

// A part is at or near the cell during this step of every cycle.
constexpr FloorUse BusyUse(int step) { return FloorUse{1} << kUseBits * (2 + step % 4); }
inline constexpr FloorUse kAlwaysBusyUse = BusyUse(0) | BusyUse(1) | BusyUse(2) | BusyUse(3);

class Floor {
 public:
  // Routes stay within the region; their claims may reach `margin` cells beyond it.
  Floor(const CellBox& region, int margin, WorkBudget& budget)
      : region_(region),
        corner_(region.Grown(margin).min),
        stride_(region.Grown(margin).width()),
        uses_(region.Grown(margin).area(), 0),
        budget_(&budget) {
    budget.Spend(2 * std::ssize(uses_));
  }

  [[nodiscard]] const CellBox& region() const { return region_; }
  [[nodiscard]] WorkBudget& budget() const { return *budget_; }

  [[nodiscard]] bool Has(Cell cell, FloorUse uses) const {
    return (uses_[IndexOf(cell)] & MaskOf(uses)) != 0;
  }

  // Whether the box lies in the region and has none of these uses.
  [[nodiscard]] bool IsClear(const CellBox& box, FloorUse uses) const {
    budget_->Spend(8);
    if (!region_.Contains(box)) return false;
    for (int y = box.min.y; y <= box.max.y; ++y) {
      for (int x = box.min.x; x <= box.max.x; ++x) {
        if (Has({x, y}, uses)) return false;
      }
    }
    return true;
  }

  // How many cells in a row are clear, from `first` on and up to `most`.
  [[nodiscard]] int ClearRun(Cell first, Move move, int most, FloorUse uses) const {
    if (!region_.Contains(first)) return 0;
    most = std::min(most, Reach(region_, move) - Along(first, move) + 1);
    const int step = Offset(move).x + Offset(move).y * stride_;
    int run = 0;
    for (int index = IndexOf(first); run < most && (uses_[index] & MaskOf(uses)) == 0; ++run) {
      index += step;
    }
    budget_->Spend(12 + run);
    return run;
  }

  // The cells of the box that lie in the region and have none of these uses.
  [[nodiscard]] int CountClear(const CellBox& box, FloorUse uses) const {
    const CellBox within{BoxBetween(box.min, region_.min).max,
                         BoxBetween(box.max, region_.max).min};
    int clear = 0;
    ForEachCell(within, [&](Cell cell) { clear += Has(cell, uses) ? 0 : 1; });
    budget_->Spend(25 + 2 * box.area());
    return clear;
  }

  // Adding the negative of a use takes it back.
  void Add(const CellBox& box, FloorUse use) {
    budget_->Spend(6 + box.area() + 4 * box.height());
    const int width = box.width();
    for (int y = box.min.y; y <= box.max.y; ++y) {
      FloorUse* row = &uses_[IndexOf({box.min.x, y})];
      for (int x = 0; x < width; ++x) row[x] += use;
    }
  }

 private:
  static constexpr FloorUse MaskOf(FloorUse uses) { return (uses << kUseBits) - uses; }
  [[nodiscard]] int IndexOf(Cell cell) const {
    return (cell.y - corner_.y) * stride_ + cell.x - corner_.x;
  }

  CellBox region_;
  Cell corner_;
  int stride_;
  std::vector<FloorUse> uses_;
  WorkBudget* budget_;
};

}  // namespace tiltd
