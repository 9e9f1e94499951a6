// Equal runs that lie on one another form a block, so r reflex tiles make O(r) blocks, and blocks
// meet along chords that end at a reflex tile. A straight cut is a chain of chords from the outside
// through holes to the outside. Once the blocks are known, no step looks at single tiles.
#include "planner/cuts/straight_cuts.hpp"

#include <limits>
#include <numeric>

#include "planner/analysis/runs.hpp"
#include "planner/cuts/sliding.hpp"

namespace tiltd {
namespace {

struct Chord {
  int upper;  // Blocks.
  int lower;
  CellBox tiles_below;
  int left_region;
  int right_region;
};

using ChordChain = std::vector<int>;
using WeighedChain = std::pair<std::int64_t, ChordChain>;  // With its heavier side's weight.

class BlockGraph {
 public:
  BlockGraph(const Shape& shape, CutLines lines) : lines_(lines) {
    FindBlocks(RowRuns(shape.cells));
    std::stable_sort(chords_.begin(), chords_.end(), [](const Chord& a, const Chord& b) {
      return a.tiles_below.min.x < b.tiles_below.min.x;
    });
    chords_at_.resize(blocks_.size());
    for (int chord = 0; chord < static_cast<int>(chords_.size()); ++chord) {
      chords_at_[chords_[chord].upper].push_back(chord);
      chords_at_[chords_[chord].lower].push_back(chord);
      leaving_[chords_[chord].left_region].push_back(chord);
    }
    severed_.resize(chords_.size());
  }

  // The chords that lead from the outside into a hole.
  [[nodiscard]] std::vector<int> ChainStarts() const {
    std::vector<int> starts = leaving_[Background::kOutside];
    std::erase_if(starts,
                  [&](int chord) { return chords_[chord].right_region == Background::kOutside; });
    return starts;
  }
  [[nodiscard]] std::int64_t size() const { return std::ssize(blocks_); }

  // The chords that part the shape on their own. Every spanning tree holds them, so one weighs all.
  [[nodiscard]] std::vector<WeighedChain> LoneChords() const {
    std::vector<std::pair<int, int>> order = {{0, -1}};  // A block, and the chord to its parent.
    std::vector<std::int64_t> weight(blocks_.size(), 0);
    weight[0] = WeightOf(0);
    for (std::size_t next = 0; next < order.size(); ++next) {
      const int block = order[next].first;
      for (const int chord : chords_at_[block]) {
        const int other = Across(chord, block);
        if (weight[other] > 0) continue;
        weight[other] = WeightOf(other);
        order.emplace_back(other, chord);
      }
    }
    const std::int64_t total = std::reduce(weight.begin(), weight.end());
    std::vector<WeighedChain> lone;
    for (; order.size() > 1; order.pop_back()) {
      const auto [block, chord] = order.back();
      weight[Across(chord, block)] += weight[block];
      if (chords_[chord].left_region != Background::kOutside ||
          chords_[chord].right_region != Background::kOutside) {
        continue;
      }
      lone.push_back({std::max(weight[block], total - weight[block]), {chord}});
    }
    return lone;
  }

  // For each chord on which a chain from `start` can end, the chain that strays least from a line.
  void AddChains(int start, std::vector<ChordChain>& chains, WorkBudget& budget) const {
    constexpr int kUnreached = std::numeric_limits<int>::max();
    std::vector<int> detour(chords_.size(), kUnreached);
    std::vector<int> before(chords_.size(), -1);
    detour[start] = 0;
    for (int from = start; from < std::ssize(chords_) && budget.Spend(2); ++from) {
      if (detour[from] == kUnreached) continue;
      const Chord& chord = chords_[from];
      if (chord.right_region == Background::kOutside) {
        chains.emplace_back();
        for (int link = from; link >= 0; link = before[link]) chains.back().push_back(link);
        continue;
      }
      budget.Spend(2 * std::ssize(leaving_[chord.right_region]));
      for (const int to : leaving_[chord.right_region]) {
        const Cell gap = chords_[to].tiles_below.min - chord.tiles_below.max;
        if (gap.x <= 0 || detour[from] + std::abs(gap.y) >= detour[to]) continue;
        detour[to] = detour[from] + std::abs(gap.y);
        before[to] = from;
      }
    }
  }

  // Finds the chain's sides. Returns the weight of the heavier, or 0 unless there are exactly two.
  std::int64_t SplitAlong(const ChordChain& chain) {
    for (const int chord : chain) severed_[chord] = 1;
    reached_.assign(blocks_.size(), 0);
    const Chord& chord = chords_[chain.front()];
    const std::int64_t upper = Flood(chord.upper, cut_.first);
    const std::int64_t lower = Flood(chord.lower, cut_.second);
    for (const int link : chain) severed_[link] = 0;
    const bool two = lower > 0 && cut_.first.size() + cut_.second.size() == blocks_.size();
    return two ? std::max(upper, lower) : 0;
  }

  // The sides that SplitAlong found last.
  [[nodiscard]] const TwoCut& cut() const { return cut_; }

 private:
  void FindBlocks(const std::vector<CellBox>& runs) {
    const Background background = FindBackground(runs, Corners::kConnect);
    leaving_.resize(background.regions);
    std::vector<int> block_of(runs.size(), -1);
    const auto block = [&](int run) {
      if (block_of[run] < 0) {
        block_of[run] = static_cast<int>(blocks_.size());
        blocks_.push_back(runs[run]);
      }
      return block_of[run];
    };
    block(0);
    ForEachStackedPair(runs, [&](int upper, int lower) {
      const CellBox shadow = runs[upper] + Offset(Move::kDown);
      if (lines_ == CutLines::kAtReflexTiles && shadow == runs[lower]) {
        block_of[lower] = block(upper);
        blocks_[block_of[lower]].max = shadow.max;
        return;
      }
      const int left = shadow.min.x > runs[lower].min.x ? upper : lower;
      const int right = shadow.max.x < runs[lower].max.x ? upper : lower;
      chords_.push_back({block(upper),
                         block(lower),
                         {{runs[left].min.x, shadow.min.y}, {runs[right].max.x, shadow.min.y}},
                         background.left_of[left],
                         background.right_of[right]});
    });
  }

  // Cuts at reflex tiles should share out the corners; cuts along any line, the tiles.
  [[nodiscard]] std::int64_t WeightOf(int block) const {
    return lines_ == CutLines::kAll ? blocks_[block].area() : 1;
  }

  [[nodiscard]] int Across(int chord, int block) const {
    return chords_[chord].upper + chords_[chord].lower - block;
  }

  std::int64_t Flood(int start, std::vector<CellBox>& side) {
    side.clear();
    if (reached_[start] != 0) return 0;
    std::int64_t weight = 0;
    reached_[start] = 1;
    for (pending_ = {start}; !pending_.empty();) {
      const int block = pending_.back();
      pending_.pop_back();
      side.push_back(blocks_[block]);
      weight += WeightOf(block);
      for (const int chord : chords_at_[block]) {
        const int other = Across(chord, block);
        if (severed_[chord] != 0 || reached_[other] != 0) continue;
        reached_[other] = 1;
        pending_.push_back(other);
      }
    }
    return weight;
  }

  CutLines lines_;
  std::vector<CellBox> blocks_;
  std::vector<Chord> chords_;                // From left to right.
  std::vector<std::vector<int>> chords_at_;  // Per block.
  std::vector<std::vector<int>> leaving_;    // Per empty region, the chords on its right.
  std::vector<std::uint8_t> severed_;
  std::vector<std::uint8_t> reached_;
  std::vector<int> pending_;
  TwoCut cut_;
};

}  // namespace

std::vector<TwoCut> FindStraightCuts(const Shape& shape, Bonding bonding, CutLines lines,
                                     std::size_t most, WorkBudget& budget) {
  // Chains through many holes are tried in evenly spread batches, up to the first that has a cut.
  constexpr std::int64_t kBatchWork = 100'000;
  constexpr std::int64_t kLeastBatchStarts = 4;
  BlockGraph graph(shape, lines);
  budget.Spend(200 + 4 * std::ssize(shape.cells) + 150 * graph.size());
  const std::vector<int> starts = graph.ChainStarts();
  const std::size_t batches = 1 + starts.size() / (kLeastBatchStarts + kBatchWork / graph.size());
  std::vector<WeighedChain> ranked = graph.LoneChords();
  std::vector<TwoCut> cuts;
  for (std::size_t batch = 0; batch < batches && cuts.empty() && !budget.spent(); ++batch) {
    std::vector<ChordChain> chains;
    for (std::size_t start = batch; start < starts.size() && !budget.spent(); start += batches) {
      graph.AddChains(starts[start], chains, budget);
    }
    for (ChordChain& chain : chains) {
      const std::int64_t heavier = budget.Spend(8 * graph.size()) ? graph.SplitAlong(chain) : 0;
      if (heavier > 0) ranked.emplace_back(heavier, std::move(chain));
    }
    std::sort(ranked.begin(), ranked.end());
    for (const auto& [heavier, chain] : ranked) {
      if (cuts.size() == most || !budget.Spend(200 + 25 * graph.size())) break;
      graph.SplitAlong(chain);
      const TwoCut& cut = graph.cut();
      if (CanSlideOnto(cut.first, cut.second, Move::kDown, bonding)) cuts.push_back(cut);
    }
    ranked.clear();
  }
  return cuts;
}

}  // namespace tiltd
