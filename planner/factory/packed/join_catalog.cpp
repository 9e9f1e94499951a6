#include "planner/factory/packed/join_catalog.hpp"

#include <utility>

#include "planner/analysis/runs.hpp"
#include "planner/cuts/straight_cuts.hpp"

namespace tiltd {
namespace {

// The runs must be along the move's axis, lane by lane.
std::vector<Cell> CellsAhead(const std::vector<CellBox>& runs, Move move) {
  const bool forwards = move == Move::kRight || move == Move::kDown;
  const Move across = IsHorizontal(move) ? Move::kDown : Move::kRight;
  std::vector<Cell> ahead;
  for (const CellBox& run : runs) {
    const Cell cell = (forwards ? run.max : run.min) + Offset(move);
    if (ahead.empty() || Along(ahead.back(), across) != Along(cell, across)) {
      ahead.push_back(cell);
    } else if (forwards) {
      ahead.back() = cell;
    }
  }
  return ahead;
}

constexpr int kSoonestJoin = 2;
constexpr int kJoinOfBars = 3;

// The first join makes bars, and the second puts bars side by side. Ruling a piece out by that
// spares the search for its cuts.
bool IsTooSoonFor(const PieceOutline& piece, TurningCycle cycle, int step) {
  const Move along = cycle.MoveAt(step);
  if (step <= kSoonestJoin) return step < kSoonestJoin || piece.LengthAlong(along) < piece.tiles;
  if (step > kJoinOfBars) return false;
  if (!piece.IsMonotoneAlong(along)) return true;
  const Move across = cycle.MoveAt(step - 1);
  const int to_the_front = Along({1, 1}, along);
  return !std::ranges::is_sorted(piece.RunsAlong(across), {}, [&](const CellBox& bar) {
    return to_the_front * Reach(bar, across);
  });
}

}  // namespace

JoinCatalog::JoinCatalog(const Shape& shape, Bonding bonding, WorkBudget& budget)
    : bonding_(bonding), budget_(budget) {
  Add(RowRuns(shape.cells));
}

void JoinCatalog::Reconsider(int cuts_to_try, std::int64_t reserve) {
  cuts_to_try_ = cuts_to_try;
  reserve_ = reserve;
  budget_.Spend(20 * std::ssize(entries_));
  for (Entry& entry : entries_) entry.steps_tried = entry.steps_joinable;
}

PlacedPiece JoinCatalog::Add(const std::vector<CellBox>& boxes) {
  const PlacedPiece placed = pieces_.Add(boxes);
  const Shape& shape = pieces_[placed.piece];
  budget_.Spend(300 + 60 * std::ssize(shape.cells));
  if (entries_.size() == pieces_.size()) return placed;
  budget_.Spend(3'000 + 60 * std::ssize(shape.cells));
  Entry& entry = entries_.emplace_back();
  PieceOutline& outline = entry.outline;
  outline.tiles = static_cast<int>(shape.cells.size());
  outline.bounds = {{}, {shape.width - 1, shape.height - 1}};
  outline.runs = {RowRuns(shape.cells), ColumnRuns(shape)};
  for (const Move move : kAllMoves) {
    outline.ahead[static_cast<int>(move)] = CellsAhead(outline.RunsAlong(move), move);
  }
  return placed;
}

PlacedPiece JoinCatalog::PieceOf(Side& side) {
  if (!side.placed) side.placed = Add(std::exchange(side.boxes, {}));
  return *side.placed;
}

std::vector<JoinCatalog::Cut>& JoinCatalog::CutsOf(int piece, Move along) {
  constexpr int kExtraCostOfCuts = 3;  // That search counts in longer steps than this one.
  auto& cuts = entries_[piece].cuts[IsHorizontal(along) ? 0 : 1];
  if (cuts) return *cuts;
  cuts.emplace();
  const Shape view = IsHorizontal(along) ? Transposed(pieces_[piece]) : pieces_[piece];
  const std::int64_t left_before = budget_.left();
  std::vector<TwoCut> found = FindStraightCuts(view, bonding_, CutLines::kAll, kMostCuts, budget_);
  budget_.Spend(kExtraCostOfCuts * (left_before - budget_.left()));
  cuts->reserve(found.size());
  for (TwoCut& cut : found) {
    const bool apart = BoxAround(cut.first).max.y < BoxAround(cut.second).min.y;
    if (IsHorizontal(along)) cut = Transposed(std::move(cut));
    const auto side = [](std::vector<CellBox>& boxes) {
      const CellBox bounds = BoxAround(boxes);
      return Side{std::move(boxes), bounds};
    };
    cuts->push_back({{side(cut.first), side(cut.second)}, apart});
  }
  return *cuts;
}

// The rear may itself be joined in the same move if its parts are slabs, each stopped by the next.
bool JoinCatalog::CanChain(Cut& cut, TurningCycle cycle, int step) {
  const Move along = cycle.MoveAt(step);
  const int rear = PieceOf(cut.Rear(along)).piece;
  return cut.apart && (*this)[rear].IsMonotoneAlong(along) && CanJoin(rear, cycle, step);
}

bool JoinCatalog::Cut::ClearsTheFrontWall(TurningCycle cycle, int step) {
  const Move along = cycle.MoveAt(step);
  const Move across = cycle.MoveAt(step - 1);
  return Reach(Front(along).bounds, across) >= Reach(Rear(along).bounds, across);
}

bool JoinCatalog::CanJoinAt(Cut& cut, TurningCycle cycle, int step) {
  const Move along = cycle.MoveAt(step);
  const auto ready = [&](Side& side) { return CanBeReady(PieceOf(side).piece, cycle, step - 1); };
  budget_.Spend(80);
  return cut.ClearsTheFrontWall(cycle, step) && ready(cut.Front(along)) &&
         (ready(cut.Rear(along)) || CanChain(cut, cycle, step));
}

bool JoinCatalog::FindJoin(int piece, TurningCycle cycle, int step) {
  if (IsTooSoonFor((*this)[piece], cycle, step)) return false;
  // A chain of bars starts with the least even cut.
  int left = step <= kJoinOfBars ? kMostCuts : cuts_to_try_;
  for (Cut& cut : CutsOf(piece, cycle.MoveAt(step))) {
    if (!cut.ClearsTheFrontWall(cycle, step)) continue;
    if (CanJoinAt(cut, cycle, step)) return true;
    if (--left == 0 || budget_.left() <= reserve_) break;
  }
  return false;
}

bool JoinCatalog::CanBeReady(int piece, TurningCycle cycle, int step) {
  const Entry& entry = entries_[piece];
  if (entry.outline.tiles == 1) return step >= 1;
  if (entry.steps_joinable[cycle.number] << (kLastStep - step) != 0) return true;
  for (int join = step; join >= kSoonestJoin; --join) {
    if (CanJoin(piece, cycle, join)) return true;
  }
  return false;
}

bool JoinCatalog::CanJoin(int piece, TurningCycle cycle, int step) {
  Entry& entry = entries_[piece];
  if (entry.outline.tiles == 1) return false;
  const std::uint64_t bit = std::uint64_t{1} << step;
  if ((entry.steps_tried[cycle.number] & bit) == 0 && budget_.left() > reserve_) {
    entry.steps_tried[cycle.number] |= bit;
    if (FindJoin(piece, cycle, step)) entry.steps_joinable[cycle.number] |= bit;
  }
  return (entry.steps_joinable[cycle.number] & bit) != 0;
}

void JoinCatalog::ChooseJoin(int piece, TurningCycle cycle, int step, Random& random,
                             std::vector<PlacedPiece>& parts) {
  constexpr double kChanceToChain = 0.8;
  const Move along = cycle.MoveAt(step);
  parts.clear();
  for (PlacedPiece rest{piece, {}};;) {
    std::vector<Cut>& cuts = CutsOf(rest.piece, along);
    // The cuts are listed with the most even first, and those are favoured.
    const int count = static_cast<int>(cuts.size());
    int choice = random.Between(0, random.Between(0, count - 1));
    while (!CanJoinAt(cuts[choice], cycle, step)) choice = (choice + 1) % count;
    const PlacedPiece front = PieceOf(cuts[choice].Front(along));
    const PlacedPiece rear = PieceOf(cuts[choice].Rear(along));
    parts.push_back({front.piece, rest.corner + front.corner});
    rest = {rear.piece, rest.corner + rear.corner};
    if (CanBeReady(rest.piece, cycle, step - 1) &&
        !(random.Chance(kChanceToChain) && CanChain(cuts[choice], cycle, step))) {
      parts.push_back(rest);
      return;
    }
  }
}

}  // namespace tiltd
