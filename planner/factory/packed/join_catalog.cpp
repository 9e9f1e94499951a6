#include "planner/factory/packed/join_catalog.hpp"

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

}  // namespace

JoinCatalog::JoinCatalog(const Shape& shape, Bonding bonding, WorkBudget& budget)
    : bonding_(bonding), budget_(budget) {
  Add(RowRuns(shape.cells));
}

PlacedPiece JoinCatalog::Add(const std::vector<CellBox>& boxes) {
  const PlacedPiece placed = pieces_.Add(boxes);
  const Shape& shape = pieces_[placed.piece];
  budget_.Spend(100 + 25 * std::ssize(shape.cells));
  if (entries_.size() == pieces_.size()) return placed;
  budget_.Spend(1'500 + 25 * std::ssize(shape.cells));
  Entry& entry = entries_.emplace_back();
  PieceOutline& outline = entry.outline;
  outline.tiles = static_cast<int>(shape.cells.size());
  outline.bounds = {{}, {shape.width - 1, shape.height - 1}};
  outline.runs = {RowRuns(shape.cells), ColumnRuns(shape)};
  for (const Move move : kAllMoves) {
    outline.ahead[static_cast<int>(move)] = CellsAhead(outline.RunsAlong(move), move);
  }
  // Step 2 makes bars, and step 3 puts bars side by side.
  const bool monotone =
      outline.IsMonotoneAlong(Move::kRight) || outline.IsMonotoneAlong(Move::kDown);
  entry.soonest_join = std::min(shape.width, shape.height) == 1 ? 2 : monotone ? 3 : 4;
  return placed;
}

const std::vector<JoinCatalog::Halves>& JoinCatalog::CutsOf(int piece, Move along) {
  constexpr std::size_t kMostCuts = 32;
  auto& cuts = entries_[piece].cuts[IsHorizontal(along) ? 0 : 1];
  if (cuts) return *cuts;
  cuts.emplace();
  if (budget_.spent()) return *cuts;
  const Shape view = IsHorizontal(along) ? Transposed(pieces_[piece]) : pieces_[piece];
  for (TwoCut& cut : FindStraightCuts(view, bonding_, CutLines::kAll, kMostCuts, budget_)) {
    const bool apart = BoxAround(cut.first).max.y < BoxAround(cut.second).min.y;
    if (IsHorizontal(along)) cut = Transposed(std::move(cut));
    cuts->push_back({Add(cut.second), Add(cut.first), apart});
  }
  return *cuts;
}

JoinCatalog::Halves JoinCatalog::OrderedAlong(Halves halves, Move along) {
  if (along == Move::kLeft || along == Move::kUp) std::swap(halves.front, halves.rear);
  return halves;
}

// The rear may itself be joined in the same move if its parts are slabs, each stopped by the next.
bool JoinCatalog::CanChain(const Halves& halves, TurningCycle cycle, int step) {
  return halves.apart && (*this)[halves.rear.piece].IsMonotoneAlong(cycle.MoveAt(step)) &&
         CanJoin(halves.rear.piece, cycle, step);
}

bool JoinCatalog::CanJoinHalves(const Halves& halves, TurningCycle cycle, int step) {
  const auto reach = [&](const PlacedPiece& part) {
    return Reach((*this)[part.piece].bounds + part.corner, cycle.MoveAt(step - 1));
  };
  return reach(halves.front) >= reach(halves.rear) &&
         CanBeReady(halves.front.piece, cycle, step - 1) &&
         (CanBeReady(halves.rear.piece, cycle, step - 1) || CanChain(halves, cycle, step));
}

bool JoinCatalog::CanBeReady(int piece, TurningCycle cycle, int step) {
  const Entry& entry = entries_[piece];
  if (entry.outline.tiles == 1) return step >= 1;
  if (entry.steps_joinable[cycle.number] << (kLastStep - step) != 0) return true;
  for (int join = step; join >= entry.soonest_join; --join) {
    if (CanJoin(piece, cycle, join)) return true;
  }
  return false;
}

bool JoinCatalog::CanJoin(int piece, TurningCycle cycle, int step) {
  Entry& entry = entries_[piece];
  if (entry.outline.tiles == 1 || step < entry.soonest_join) return false;
  const std::uint64_t bit = std::uint64_t{1} << step;
  if ((entry.steps_tried[cycle.number] & bit) == 0) {
    entry.steps_tried[cycle.number] |= bit;
    const Move along = cycle.MoveAt(step);
    const auto works = [&](const Halves& halves) {
      budget_.Spend(40);
      return CanJoinHalves(OrderedAlong(halves, along), cycle, step);
    };
    if (std::ranges::any_of(CutsOf(piece, along), works)) entry.steps_joinable[cycle.number] |= bit;
  }
  return (entry.steps_joinable[cycle.number] & bit) != 0;
}

void JoinCatalog::ChooseJoin(int piece, TurningCycle cycle, int step, Random& random,
                             std::vector<PlacedPiece>& parts) {
  const Move along = cycle.MoveAt(step);
  parts.clear();
  for (PlacedPiece rest{piece, {}};;) {
    const std::vector<Halves>& cuts = CutsOf(rest.piece, along);
    // The cuts are listed with the most even first, and those are favoured.
    const int count = static_cast<int>(cuts.size());
    int choice = random.Between(0, random.Between(0, count - 1));
    while (!CanJoinHalves(OrderedAlong(cuts[choice], along), cycle, step))
      choice = (choice + 1) % count;
    const Halves halves = OrderedAlong(cuts[choice], along);
    parts.push_back({halves.front.piece, rest.corner + halves.front.corner});
    rest = {halves.rear.piece, rest.corner + halves.rear.corner};
    if (CanBeReady(rest.piece, cycle, step - 1) &&
        !(random.Chance(0.5) && CanChain(halves, cycle, step))) {
      parts.push_back(rest);
      return;
    }
  }
}

}  // namespace tiltd
