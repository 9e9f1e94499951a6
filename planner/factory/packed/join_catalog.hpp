// Which pieces a cycle of four turning moves can have ready by when, and from which parts.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "planner/base/random.hpp"
#include "planner/cuts/piece_table.hpp"
#include "planner/cuts/work_budget.hpp"

namespace tiltd {

// "ruld" in one of its eight orientations.
struct TurningCycle {
  static constexpr int kCount = 8;
  static constexpr int kPeriod = 4;

  int number = 0;

  // Steps count from 1; step 0 is the cycle's last move.
  [[nodiscard]] Move MoveAt(int step) const {
    return kAllMoves[(number + (number < kPeriod ? step : 3 * step)) % kPeriod];
  }
};

struct PieceOutline {
  int tiles = 0;
  CellBox bounds;
  std::array<std::vector<CellBox>, 2> runs;  // Along rows, and along columns.
  std::array<std::vector<Cell>, 4> ahead;    // Per move, the cell before each lane's first tile.

  [[nodiscard]] const std::vector<CellBox>& RunsAlong(Move move) const {
    return runs[IsHorizontal(move) ? 0 : 1];
  }
  [[nodiscard]] int LengthAlong(Move move) const {
    return IsHorizontal(move) ? bounds.width() : bounds.height();
  }
  // Whether every line across the move meets the piece once.
  [[nodiscard]] bool IsMonotoneAlong(Move move) const {
    return std::ssize(runs[IsHorizontal(move) ? 1 : 0]) == LengthAlong(move);
  }
};

// A join takes a move across, which lines the parts up at walls, and one along. The front part
// must reach at least as far across as those behind it, or they would run into its wall.
class JoinCatalog {
 public:
  static constexpr int kLastStep = 63;
  static constexpr int kWholeShape = 0;
  static constexpr int kMostCuts = 32;

  JoinCatalog(const Shape& shape, Bonding bonding, WorkBudget& budget);

  // Forgets what seemed impossible. From now on a piece is tried with so many of its most even
  // cuts. Once the budget is down to `reserve`, whatever is not known yet counts as impossible.
  void Reconsider(int cuts_to_try, std::int64_t reserve);

  const PieceOutline& operator[](int piece) const { return entries_[piece].outline; }

  // Whether the piece can be whole at the end of this step.
  bool CanBeReady(int piece, TurningCycle cycle, int step);
  bool CanJoin(int piece, TurningCycle cycle, int step);

  // Parts, the front one first, that are ready a step earlier. CanJoin must hold.
  void ChooseJoin(int piece, TurningCycle cycle, int step, Random& random,
                  std::vector<PlacedPiece>& parts);

 private:
  // Most sides are never asked about, so each becomes a piece only when it is.
  struct Side {
    std::vector<CellBox> boxes;
    CellBox bounds;
    std::optional<PlacedPiece> placed;
  };
  struct Cut {
    std::array<Side, 2> sides;  // The left or upper one first.
    bool apart;                 // A line separates them.

    Side& Front(Move along) { return sides[along == Move::kRight || along == Move::kDown ? 1 : 0]; }
    Side& Rear(Move along) { return Front(Opposite(along)); }
    bool ClearsTheFrontWall(TurningCycle cycle, int step);
  };
  struct Entry {
    PieceOutline outline;
    std::array<std::optional<std::vector<Cut>>, 2> cuts;  // For joins right, and down.
    std::array<std::uint64_t, TurningCycle::kCount> steps_tried{};
    std::array<std::uint64_t, TurningCycle::kCount> steps_joinable{};
  };

  PlacedPiece Add(const std::vector<CellBox>& boxes);
  PlacedPiece PieceOf(Side& side);
  std::vector<Cut>& CutsOf(int piece, Move along);
  bool CanJoinAt(Cut& cut, TurningCycle cycle, int step);
  bool FindJoin(int piece, TurningCycle cycle, int step);
  bool CanChain(Cut& cut, TurningCycle cycle, int step);

  Bonding bonding_;
  WorkBudget& budget_;
  int cuts_to_try_ = kMostCuts;
  std::int64_t reserve_ = 0;
  PieceTable pieces_;
  std::deque<Entry> entries_;
};

}  // namespace tiltd
