// The search for a tree names a piece that it cannot part. Short straight changes in that piece
// are tried, the shortest first. Filling every column's gaps always works, so the search ends.
#include "planner/cuts/repair.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "planner/analysis/cell_box.hpp"
#include "planner/base/errors.hpp"
#include "planner/cuts/joining.hpp"

namespace tiltd {
namespace {

constexpr std::int64_t kRepairWork = 2'000'000'000;
constexpr std::int64_t kUndoingWork = 1'000'000'000;
constexpr std::int64_t kWorkPerTriedTile = 200;
// A tree takes about 3,000 a tile to find, and far more to rule out. So a try gives up early.
constexpr std::int64_t kMostWorkPerTriedTile = 15'000;
constexpr std::int64_t kMostWorkPerPairOfTiles = 20;  // For the deep trees of large tangles.
constexpr std::int64_t kFillingWork = 1'000'000'000;
constexpr int kLongestChange = 8;
// In a larger shape a change is first tried on the piece alone, which is quicker.
constexpr std::size_t kMostTilesTriedWhole = 100;

using SortedCells = std::vector<Cell>;

bool HoldsCell(const SortedCells& cells, Cell cell) {
  return std::binary_search(cells.begin(), cells.end(), cell);
}

SortedCells Toggled(const SortedCells& cells, SortedCells change) {
  std::sort(change.begin(), change.end());
  SortedCells result;
  std::set_symmetric_difference(cells.begin(), cells.end(), change.begin(), change.end(),
                                std::back_inserter(result));
  return result;
}

SortedCells CellsNotIn(const SortedCells& cells, const SortedCells& others) {
  SortedCells result;
  std::set_difference(cells.begin(), cells.end(), others.begin(), others.end(),
                      std::back_inserter(result));
  return result;
}

// The cells that would close the gaps of `piece` in each column, or in each row if those are fewer.
SortedCells GapsOf(const SortedCells& piece) {
  std::array<SortedCells, 2> gaps;
  for (const bool across : {false, true}) {
    std::map<int, int> last;
    for (const Cell cell : piece) {
      const auto [line, at] = across ? Transposed(cell) : cell;
      int& previous = last.try_emplace(line, at).first->second;
      while (++previous < at)
        gaps[across].push_back(across ? Cell{previous, line} : Cell{line, previous});
      previous = at;
    }
  }
  SortedCells& fewer = gaps[gaps[1].size() < gaps[0].size() ? 1 : 0];
  std::sort(fewer.begin(), fewer.end());
  return std::move(fewer);
}

class Unlocker {
 public:
  Unlocker(const Shape& given, Bonding bonding, CutStyle style)
      : box_{{}, {given.width - 1, given.height - 1}}, bonding_(bonding), style_(style) {}

  // Empty if the cells have a tree. If they are in pieces, all of them.
  SortedCells StuckPiece(const SortedCells& cells) {
    const std::int64_t tiles = std::ssize(cells);
    return StuckPiece(cells, std::min(kAnyTreeWork, tiles * (kMostWorkPerTriedTile +
                                                             kMostWorkPerPairOfTiles * tiles)));
  }

  SortedCells StuckPiece(const SortedCells& cells, std::int64_t work) {
    budget_.Spend(kWorkPerTriedTile * std::ssize(cells));
    const Shape shape = MakeShape(cells);
    if (!IsConnected(shape)) return cells;
    WorkBudget budget(work);
    SortedCells stuck = FindStuckPiece(shape, bonding_, style_, budget).stuck;
    budget_.Spend(work - budget.left());
    for (Cell& cell : stuck) cell = cell + cells.front() - shape.cells.front();
    return stuck;
  }

  [[nodiscard]] bool spent() const { return budget_.spent(); }

  SortedCells Unlock(SortedCells cells, SortedCells stuck) {
    const SortedCells start = cells;
    while (!stuck.empty()) {
      SortedCells change = FindChange(cells, stuck, Toggled(start, cells));
      if (change.empty() && budget_.left() > -kFillingWork)
        change = CellsNotIn(GapsOf(stuck), cells);
      if (change.empty()) change = GapsOf(cells);
      cells = Toggled(cells, change);
      stuck = StuckPiece(cells);
    }
    return cells;
  }

  // Takes back the changes that later ones have made needless, many at a time while that works.
  SortedCells Undo(SortedCells cells, const SortedCells& given) {
    budget_ = WorkBudget(kUndoingWork);
    SortedCells changes = Toggled(cells, given);
    for (std::size_t size = changes.size(); size > 0 && !spent();) {
      const std::size_t before = changes.size();
      for (std::size_t at = 0; at < changes.size() && !spent();) {
        const auto end = changes.begin() + std::min(at + size, changes.size());
        SortedCells fewer = Toggled(cells, {changes.begin() + at, end});
        if (StuckPiece(fewer).empty()) {
          cells = std::move(fewer);
          changes.erase(changes.begin() + at, end);
        } else {
          at += size;
        }
      }
      if (size > 1 || changes.size() == before) size /= 2;
    }
    return cells;
  }

 private:
  // Straight runs from the piece's outline: outwards to be added, then inwards to be removed.
  [[nodiscard]] std::vector<SortedCells> RunsAt(const SortedCells& cells, const SortedCells& stuck,
                                                int length) const {
    std::array<std::vector<SortedCells>, 2> runs;
    for (const Cell tile : stuck) {
      for (const Move move : kAllMoves) {
        const Cell first = tile + Offset(move);
        if (HoldsCell(cells, first)) continue;
        for (const bool removes : {false, true}) {
          SortedCells run;
          for (int step = 0; step < length; ++step) {
            const Cell cell = removes ? tile - Offset(move) * step : first + Offset(move) * step;
            if (box_.Contains(cell) && HoldsCell(cells, cell) == removes) run.push_back(cell);
          }
          std::sort(run.begin(), run.end());
          // Added tiles help only by giving a side of a cut another way to hang together.
          const Cell last = first + Offset(move) * (length - 1);
          const auto meets_tile = [&](Move next) {
            return next != Opposite(move) && (length == 1 || next == move) &&
                   HoldsCell(cells, last + Offset(next));
          };
          if (!removes && std::ranges::none_of(kAllMoves, meets_tile)) continue;
          if (std::ssize(run) == length) runs[removes].push_back(std::move(run));
        }
      }
    }
    for (std::vector<SortedCells>& kind : runs) {
      std::sort(kind.begin(), kind.end());
      kind.erase(std::unique(kind.begin(), kind.end()), kind.end());
    }
    runs[0].insert(runs[0].end(), runs[1].begin(), runs[1].end());
    return std::move(runs[0]);
  }

  // Frees the piece, or failing that leaves least of it stuck. No cell is changed twice.
  SortedCells FindChange(const SortedCells& cells, const SortedCells& stuck,
                         const SortedCells& changed) {
    const bool tries_piece_first =
        cells.size() > kMostTilesTriedWhole && stuck.size() < cells.size();
    SortedCells best;
    double best_gain = 0;
    for (int length = 1; length <= kLongestChange && !spent(); ++length) {
      SortedCells freeing;
      for (const SortedCells& run : RunsAt(cells, stuck, length)) {
        if (spent()) break;
        if (CellsNotIn(run, changed).size() < run.size()) continue;
        SortedCells left = tries_piece_first ? StuckPiece(Toggled(stuck, run)) : SortedCells();
        if (left.empty()) left = StuckPiece(Toggled(cells, run));
        if (left.empty()) return run;
        const std::size_t freed = CellsNotIn(stuck, left).size();
        if (freed == stuck.size() && freeing.empty()) freeing = run;
        if (!freeing.empty() && tries_piece_first) break;
        const double gain = (1.0 * freed - length) / length;
        if (gain > best_gain && IsConnected(MakeShape(Toggled(cells, run))))
          std::tie(best, best_gain) = std::pair(run, gain);
      }
      if (!freeing.empty()) return freeing;
    }
    return best;
  }

  CellBox box_;
  Bonding bonding_;
  CutStyle style_;
  WorkBudget budget_{kRepairWork};
};

}  // namespace

Repair RepairShape(const Shape& pieces, Bonding bonding, CutStyle style) {
  if (pieces.cells.size() > kMaxRepairedTiles ||
      std::int64_t{pieces.width} * pieces.height > kMaxRepairedArea) {
    throw InputError(fmt::format(
        "the shape has {} tiles in {} x {} cells, and the limit for --repair is {} tiles in {} "
        "cells; repair it in smaller parts",
        pieces.cells.size(), pieces.width, pieces.height, kMaxRepairedTiles, kMaxRepairedArea));
  }
  Unlocker unlocker(pieces, bonding, style);
  const Joining joining = JoinPieces(pieces, [&](const std::vector<Cell>& added) {
    return unlocker.spent() || unlocker.StuckPiece(Toggled(pieces.cells, added)).empty();
  });
  SortedCells cells = Toggled(pieces.cells, joining.added);
  // With the planner's own budget, so that what it can plan stays as it is.
  SortedCells stuck = unlocker.StuckPiece(cells, kAnyTreeWork);
  const bool is_locked = !stuck.empty();
  if (is_locked) cells = unlocker.Unlock(std::move(cells), std::move(stuck));
  if (is_locked || !joining.fewest) cells = unlocker.Undo(std::move(cells), pieces.cells);
  Repair repair{MakeShape(cells), CellsNotIn(cells, pieces.cells), CellsNotIn(pieces.cells, cells)};
  repair.fewest_possible =
      (joining.fewest && !is_locked) || repair.added.size() + repair.removed.size() == 1;
  return repair;
}

}  // namespace tiltd
