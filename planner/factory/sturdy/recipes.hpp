// The ways to make a shape from smaller pieces, and about how much trouble each would give.
#pragma once

#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "planner/base/random.hpp"
#include "planner/cuts/piece_table.hpp"
#include "planner/factory/layout.hpp"
#include "planner/factory/sturdy/draft.hpp"
#include "planner/factory/sturdy/part_body.hpp"

namespace tiltd {

// How a piece becomes a larger one, or moves on.
struct PieceGrowth {
  int whole = 0;
  PlacedPiece piece;                 // Within the whole.
  std::optional<PlacedPiece> other;  // Without it, the piece only slides.
  bool is_front = true;
  bool same_step = false;  // The other part follows those that have just made the piece.
};

// The estimates judge each slide and each join by itself. They steer the search, no more.
class Recipes {
 public:
  static constexpr int kWholeShape = 0;
  static constexpr float kImpossible = std::numeric_limits<float>::infinity();

  // `caution` is what a hazard's cost is multiplied by.
  Recipes(const Shape& shape, const FactoryRules& rules, float caution, int last_step);

  const PartBody& operator[](int piece) const { return entries_[piece].body; }

  // Of having the piece whole and at rest at the end of this step.
  [[nodiscard]] float Cost(int piece, ShortCycle cycle, int step) const;

  // Adds the parts that bring this about, the front one first. Cheap ways are the likelier.
  void ChooseParts(PlacedPiece whole, ShortCycle cycle, int step, Random& random,
                   std::vector<PlacedPiece>& parts) const;

  // Of making the shape from this piece, once the piece is whole in this step.
  [[nodiscard]] float CostToFinish(int piece, ShortCycle cycle, int step) const {
    return costs_[IndexOf(piece, cycle, step)].finishing;
  }
  // A next thing to do with it, if any leads to the shape.
  std::optional<PieceGrowth> ChooseGrowth(int piece, ShortCycle cycle, int step,
                                          Random& random) const;

  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  // The last in which the shape may become whole.
  [[nodiscard]] int last_step() const { return last_step_; }

 private:
  // For the moves before and after being to the right or to the left.
  using HazardCosts = std::array<float, 4>;

  struct Split {
    PlacedPiece front;
    PlacedPiece rear;
    HazardCosts hazards{};
  };
  struct Costs {
    float sliding = kImpossible;  // As one part.
    float joining = kImpossible;
    float finishing = kImpossible;
  };
  struct Use {
    int whole;
    const Split* split;
    bool is_front;
  };
  struct Entry {
    PartBody body;
    // For each move.
    std::array<std::vector<Split>, 4> splits;
    std::array<std::vector<Use>, 4> uses;  // The splits that it is a side of.
    std::array<HazardCosts, 4> hazards{};
  };

  PlacedPiece Add(const std::vector<CellBox>& boxes);
  void FindSplits(int piece, Bonding bonding);
  void SplitOffTiles(int piece, Bonding bonding);
  void Judge(Entry& entry, int wall_cells, float caution);
  void FindCosts(ShortCycle cycle, std::span<const int> small_first);
  template <class Visit>
  void ForEachGrowth(int piece, ShortCycle cycle, int step, Visit visit) const;
  // Apart from that of the parts themselves.
  [[nodiscard]] float CostOfJoin(const Split& split, ShortCycle cycle, int step) const;
  [[nodiscard]] float CostOfFollowing(const Split& split, ShortCycle cycle, int step) const;
  [[nodiscard]] std::size_t IndexOf(int piece, ShortCycle cycle, int step) const;
  // Of having it ready to move in this step.
  [[nodiscard]] float CostToStart(int piece, ShortCycle cycle, int step) const;
  // With the front arriving as one part, and as several.
  [[nodiscard]] std::array<float, 2> CostsOf(const Split& split, ShortCycle cycle, int step) const;
  void ChooseJoin(PlacedPiece whole, ShortCycle cycle, int step, Random& random,
                  std::vector<PlacedPiece>& parts) const;

  int last_step_;
  PieceTable pieces_;
  std::deque<Entry> entries_;
  std::vector<Costs> costs_;
};

}  // namespace tiltd
