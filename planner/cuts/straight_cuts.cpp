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

  [[nodiscard]] const std::vector<int>& starts() const { return leaving_[0]; }
  [[nodiscard]] std::int64_t size() const { return std::ssize(blocks_); }

  // For each chord on which a chain from `start` can end, the chain that strays least from a line.
  void AddChains(int start, std::vector<ChordChain>& chains, WorkBudget& budget) const {
    if (chords_[start].right_region == 0) {
      chains.push_back({start});
      return;
    }
    constexpr int kUnreached = std::numeric_limits<int>::max();
    std::vector<int> stray(chords_.size(), kUnreached);
    std::vector<int> before(chords_.size(), -1);
    stray[start] = 0;
    for (int from = start; from < std::ssize(chords_) && budget.Spend(2); ++from) {
      if (stray[from] == kUnreached) continue;
      const Chord& chord = chords_[from];
      if (chord.right_region == 0) {
        chains.emplace_back();
        for (int link = from; link >= 0; link = before[link]) chains.back().push_back(link);
        continue;
      }
      budget.Spend(2 * std::ssize(leaving_[chord.right_region]));
      for (const int to : leaving_[chord.right_region]) {
        const Cell gap = chords_[to].tiles_below.min - chord.tiles_below.max;
        if (gap.x <= 0 || stray[from] + std::abs(gap.y) >= stray[to]) continue;
        stray[to] = stray[from] + std::abs(gap.y);
        before[to] = from;
      }
    }
  }

  // Finds the chain's sides. Returns the weight of the heavier, or 0 unless there are exactly two.
  std::int64_t Part(const ChordChain& chain) {
    for (const int chord : chain) severed_[chord] = 1;
    reached_.assign(blocks_.size(), 0);
    const Chord& chord = chords_[chain.front()];
    const std::int64_t upper = Flood(chord.upper, cut_.first);
    const std::int64_t lower = Flood(chord.lower, cut_.second);
    for (const int link : chain) severed_[link] = 0;
    const bool two = lower > 0 && cut_.first.size() + cut_.second.size() == blocks_.size();
    return two ? std::max(upper, lower) : 0;
  }

  // The sides that Part found last.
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
  std::int64_t Flood(int start, std::vector<CellBox>& side) {
    side.clear();
    if (reached_[start] != 0) return 0;
    std::int64_t weight = 0;
    reached_[start] = 1;
    for (pending_ = {start}; !pending_.empty();) {
      const int block = pending_.back();
      pending_.pop_back();
      side.push_back(blocks_[block]);
      weight += lines_ == CutLines::kAll ? blocks_[block].area() : 1;
      for (const int chord : chords_at_[block]) {
        const int other = chords_[chord].upper + chords_[chord].lower - block;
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
  // A shape with many corners is tried in evenly spread batches, up to the first that has a cut.
  constexpr std::int64_t kBatchWork = 100'000;
  constexpr std::int64_t kLeastBatchStarts = 16;
  BlockGraph graph(shape, lines);
  budget.Spend(200 + 4 * std::ssize(shape.cells) + 60 * graph.size());
  const std::int64_t starts = std::ssize(graph.starts());
  const std::int64_t batches = 1 + starts / (kLeastBatchStarts + kBatchWork / (graph.size() + 1));
  std::vector<TwoCut> cuts;
  for (std::int64_t batch = 0; batch < batches && cuts.empty() && !budget.spent(); ++batch) {
    std::vector<ChordChain> chains;
    for (std::int64_t start = batch; start < starts; start += batches) {
      graph.AddChains(graph.starts()[start], chains, budget);
    }
    std::vector<std::pair<std::int64_t, std::size_t>> ranked;
    for (std::size_t chain = 0; chain < chains.size() && budget.Spend(5 * graph.size()); ++chain) {
      const std::int64_t heavier = graph.Part(chains[chain]);
      if (heavier > 0) ranked.emplace_back(heavier, chain);
    }
    std::sort(ranked.begin(), ranked.end());
    for (const auto& [heavier, chain] : ranked) {
      if (cuts.size() == most || !budget.Spend(50 * graph.size())) break;
      graph.Part(chains[chain]);
      const TwoCut& cut = graph.cut();
      if (CanSlideOnto(cut.first, cut.second, Move::kDown, bonding)) cuts.push_back(cut);
    }
  }
  return cuts;
}

}  // namespace tiltd
