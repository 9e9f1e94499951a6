// A greedy pass finds some tree. Further passes each ask for one level fewer, trying a few of the
// most even cuts of every piece, until one fails or their budget is spent.
#include "planner/cuts/decompose.hpp"

#include <limits>
#include <tuple>

#include "planner/analysis/monotone.hpp"
#include "planner/analysis/runs.hpp"
#include "planner/cuts/any_cut.hpp"
#include "planner/cuts/bent_cuts.hpp"
#include "planner/cuts/piece_table.hpp"
#include "planner/cuts/straight_cuts.hpp"
#include "planner/cuts/tree_building.hpp"

namespace tiltd {
namespace {

constexpr std::int64_t kShallowerTreeWork = 30'000'000;
constexpr int kWorkPerStoredTile = 100;  // So the budget bounds memory too.
constexpr int kDeepestTree = 5'000;      // Bounds the recursion.
constexpr int kNoTree = std::numeric_limits<int>::max();

// Calls find(shape) for the cuts that join downwards, then for those that join to the right.
template <class Find>
void AddCutsOfBothAxes(const Shape& shape, std::vector<TwoCut>& cuts, Find find) {
  for (TwoCut& cut : find(shape)) cuts.push_back(std::move(cut));
  for (TwoCut& cut : find(Transposed(shape))) cuts.push_back(Transposed(std::move(cut)));
}

class TreeSearch {
 public:
  TreeSearch(Bonding bonding, CutStyle style) : bonding_(bonding), style_(style) {}

  Decomposed Run(const Shape& shape) {
    const PlacedPiece whole = Add(RowRuns(shape.cells));
    if (!FindTree(whole, kDeepestTree)) return std::move(failure_);
    budget_ = WorkBudget(kShallowerTreeWork);
    phase_ = Phase::kShallowerTree;
    while (FindTree(whole, records_[whole.piece].depth - 1)) {
    }
    Decomposition tree = WholeShapeTree(shape);
    BuildTree(tree, 0, whole);
    MeasureDepths(tree);
    return {std::move(tree)};
  }

  Decomposed FindStuck(const Shape& shape, WorkBudget& budget) {
    budget_ = budget;
    const bool has_tree = FindTree(Add(RowRuns(shape.cells)), kDeepestTree);
    budget = budget_;
    return has_tree ? Decomposed() : std::move(failure_);
  }

 private:
  enum class Phase : bool { kAnyTree, kShallowerTree };
  enum class StuckBecause : bool { kNoCutExists, kSearchGaveUp };
  static constexpr int kNoSplit = -1;

  struct Split {
    std::array<PlacedPiece, 2> sides;
    Move join;
    bool straight;
  };
  struct PieceRecord {
    int dents = 0;
    int depth = kNoTree;        // Of the best tree so far.
    int failed_depth = 0;       // No tree was found this deep or shallower.
    int best_split = kNoSplit;  // Without one, the piece is cut as a monotone shape.
    std::optional<std::vector<Split>> splits;
  };

  PlacedPiece Add(const std::vector<CellBox>& boxes) {
    const PlacedPiece placed = pieces_.Add(boxes);
    const Shape& shape = pieces_[placed.piece];
    budget_.Spend(kWorkPerStoredTile * std::ssize(shape.cells));
    if (records_.size() < pieces_.size()) {
      records_.push_back({.dents = CountDents(shape)});
      if (const auto cuts = FindMonotoneCuts(shape)) {
        records_.back().depth = BalancedDepth(cuts->lines.size());
      }
    }
    return placed;
  }

  std::vector<TwoCut> FindCuts(const Shape& shape) {
    constexpr std::size_t kMostCuts = 8;
    constexpr std::size_t kMostCutsTimesTiles = 4'000;
    const auto most =
        std::clamp<std::size_t>(kMostCutsTimesTiles / shape.cells.size(), 1, kMostCuts);
    std::vector<TwoCut> cuts;
    AddCutsOfBothAxes(shape, cuts, [&](const Shape& view) {
      return FindStraightCuts(view, bonding_, CutLines::kAtReflexTiles, most, budget_);
    });
    if (style_ == CutStyle::kStraight) return cuts;
    if (cuts.empty() || style_ == CutStyle::kAny) {
      // On a large piece the cut graph must leave work for the rest.
      const std::int64_t share = budget_.left() / 8;
      WorkBudget budget(share);
      AddCutsOfBothAxes(shape, cuts, [&](const Shape& view) {
        return FindBentCuts(view, bonding_, most, budget);
      });
      budget_.Spend(share - budget.left());
    }
    if (cuts.empty()) {
      AddCutsOfBothAxes(shape, cuts, [&](const Shape& view) {
        const std::optional<TwoCut> cut = FindAnyCut(view, bonding_, budget_);
        return cut ? std::vector{*cut} : std::vector<TwoCut>();
      });
    }
    return cuts;
  }

  std::vector<Split> FindSplits(const Shape& shape) {
    std::vector<Split> splits;
    for (const TwoCut& cut : FindCuts(shape)) {
      splits.push_back({{Add(cut.first), Add(cut.second)}, cut.join, cut.straight});
    }
    const auto rank = [&](const Split& split) {
      const int a = split.sides[0].piece;
      const int b = split.sides[1].piece;
      return std::tuple(std::max(records_[a].dents, records_[b].dents),
                        records_[a].dents + records_[b].dents, !split.straight,
                        std::max(pieces_[a].cells.size(), pieces_[b].cells.size()));
    };
    std::ranges::stable_sort(splits, {}, rank);
    return splits;
  }

  void NoteStuck(PlacedPiece placed, StuckBecause cause) {
    if (phase_ == Phase::kShallowerTree) return;
    std::vector<Cell> stuck = pieces_[placed.piece].cells;
    std::vector<Cell> transposed;
    for (Cell& cell : stuck) {
      cell = cell + placed.corner;
      transposed.push_back(Transposed(cell));
    }
    const Shape& whole = pieces_[0];
    failure_.impossible = cause == StuckBecause::kNoCutExists &&
                          IsNeverCutVertically(whole, stuck, bonding_, budget_) &&
                          IsNeverCutVertically(Transposed(whole), transposed, bonding_, budget_);
    if (failure_.impossible || failure_.stuck.empty()) failure_.stuck = std::move(stuck);
  }

  // Whether the piece has a tree of at most this depth.
  bool FindTree(PlacedPiece placed, int depth) {
    PieceRecord& record = records_[placed.piece];
    if (record.depth <= depth) return true;
    if (depth <= record.failed_depth || failure_.impossible) return false;
    if (!record.splits && !budget_.spent()) record.splits = FindSplits(pieces_[placed.piece]);
    if (!budget_.Spend(20) || record.splits->empty()) {
      NoteStuck(placed, budget_.spent() ? StuckBecause::kSearchGaveUp : StuckBecause::kNoCutExists);
      record.failed_depth = kNoTree;
      return false;
    }
    for (int index = 0; index < std::ssize(*record.splits); ++index) {
      auto [harder, easier] = (*record.splits)[index].sides;
      if (records_[harder.piece].dents < records_[easier.piece].dents) std::swap(harder, easier);
      if (FindTree({harder.piece, harder.corner + placed.corner}, depth - 1) &&
          FindTree({easier.piece, easier.corner + placed.corner}, depth - 1)) {
        record.depth = 1 + std::max(records_[harder.piece].depth, records_[easier.piece].depth);
        record.best_split = index;
        return true;
      }
    }
    if (failure_.stuck.empty()) NoteStuck(placed, StuckBecause::kSearchGaveUp);
    record.failed_depth = phase_ == Phase::kShallowerTree ? depth : kNoTree;
    return false;
  }

  void BuildTree(Decomposition& tree, int leaf, PlacedPiece placed) const {
    const PieceRecord& record = records_[placed.piece];
    const Shape& shape = pieces_[placed.piece];
    if (record.best_split == kNoSplit) {
      SplitMonotoneLeaf(tree, leaf, shape, placed.corner, FindMonotoneCuts(shape).value());
      return;
    }
    const auto& [sides, join, straight] = record.splits.value()[record.best_split];
    SplitLeaf(tree, leaf, static_cast<int>(pieces_[sides[0].piece].cells.size()), join, straight);
    BuildTree(tree, tree.nodes[leaf].first, {sides[0].piece, sides[0].corner + placed.corner});
    BuildTree(tree, tree.nodes[leaf].second, {sides[1].piece, sides[1].corner + placed.corner});
  }

  Bonding bonding_;
  CutStyle style_;
  WorkBudget budget_{kAnyTreeWork};
  Phase phase_ = Phase::kAnyTree;
  PieceTable pieces_;
  std::deque<PieceRecord> records_;  // Per piece.
  Decomposed failure_;
};

}  // namespace

Decomposed Decompose(const Shape& shape, Bonding bonding, CutStyle style) {
  const std::optional<MonotoneCuts> cuts = FindMonotoneCuts(shape);
  if (!cuts) return TreeSearch(bonding, style).Run(shape);
  Decomposition tree = WholeShapeTree(shape);
  SplitMonotoneLeaf(tree, 0, shape, {}, *cuts);
  MeasureDepths(tree);
  return {std::move(tree)};
}

Decomposed FindStuckPiece(const Shape& shape, Bonding bonding, CutStyle style, WorkBudget& budget) {
  return FindMonotoneCuts(shape) ? Decomposed()
                                 : TreeSearch(bonding, style).FindStuck(shape, budget);
}

}  // namespace tiltd
