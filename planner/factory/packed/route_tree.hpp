// The routes of all parts, as a tree from the outlet back to the hoppers, with undo.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "planner/factory/layout.hpp"
#include "planner/factory/packed/floor.hpp"
#include "planner/factory/packed/hopper.hpp"
#include "planner/factory/packed/join_catalog.hpp"

namespace tiltd {

enum class LegKind : std::uint8_t {
  kUnused,
  kOpen,    // How the piece gets here is not chosen yet; only its place and its wall are held.
  kSlide,   // Its one child is the same piece a step earlier.
  kJoin,    // Its children are the slides of its parts, in the same step.
  kHopper,  // A tile drops into its hopper's gate, which is here. Its parent takes it out.
};

// What one piece does in one step.
struct RouteLeg {
  static constexpr int kNone = -1;

  LegKind kind = LegKind::kUnused;
  int piece = 0;
  int step = 0;
  Cell at;    // Where the piece's corner ends up,
  Cell tile;  // and where that corner is in the whole shape.
  int travel = 0;
  std::optional<Cell> wall;  // What stops it. The parts of a join share the join's.
  int parent = kNone;
  int child = kNone;
  int sibling = kNone;  // The part in front of it in a join.
  Hopper hopper;
};

class RouteTree {
 public:
  static constexpr int kRoot = 0;
  // A hopper's gate is loaded by this step. For this one it starts empty, and else full.
  static constexpr int kLastHopperStep = TurningCycle::kPeriod;

  RouteTree(const JoinCatalog& catalog, const FactoryRules& rules, TurningCycle cycle,
            int first_delivery, const CellBox& region, WorkBudget& budget);

  const RouteLeg& operator[](int leg) const { return legs_[leg]; }
  [[nodiscard]] int size() const { return static_cast<int>(legs_.size()); }
  [[nodiscard]] TurningCycle cycle() const { return cycle_; }
  [[nodiscard]] const FactoryRules& rules() const { return rules_; }
  [[nodiscard]] const Floor& floor() const { return floor_; }
  [[nodiscard]] WorkBudget& budget() const { return *budget_; }
  [[nodiscard]] int TilesOf(int leg) const { return (*catalog_)[legs_[leg].piece].tiles; }
  // The join of which the leg is a part, or else the leg itself.
  [[nodiscard]] int JoinOrSelf(int leg) const {
    const int parent = legs_[leg].parent;
    return parent != RouteLeg::kNone && legs_[parent].kind == LegKind::kJoin ? parent : leg;
  }
  // The tiles in open legs. The factory is complete when there are none.
  [[nodiscard]] int open_tiles() const { return open_tiles_; }
  // Summed over the legs, so a cell that two of them sweep counts twice.
  [[nodiscard]] int swept_area() const { return swept_area_; }

  // Neither checks the floor.
  void Put(int index, const RouteLeg& leg);
  int Add(const RouteLeg& leg);

  // What `look` finds on the floor without the claims of this leg, which may be in their own way.
  template <class Look>
  auto Without(int index, Look look) {
    UpdateFloor(legs_[index], Claim::kGiveBack);
    const auto found = look();
    UpdateFloor(legs_[index], Claim::kTake);
    return found;
  }

  // Removes how the piece got to the end of this leg. Returns the leg that is then open.
  int Reopen(int index);

  // Undo goes back to a mark taken since the last Commit.
  [[nodiscard]] std::size_t Mark() const { return undo_log_.size(); }
  void Undo(std::size_t mark);
  void Commit() { undo_log_.clear(); }

  // Around the piece at the end of its step, at the start, and all the way.
  [[nodiscard]] CellBox EndBox(const RouteLeg& leg) const;
  [[nodiscard]] CellBox StartBox(const RouteLeg& leg) const;  // Or its hopper.
  [[nodiscard]] CellBox SweptBox(const RouteLeg& leg) const;
  [[nodiscard]] CellBox Bounds() const;

  template <class Visit>
  void ForEachSweptLane(const RouteLeg& leg, Visit visit) const {
    if (leg.kind == LegKind::kJoin || leg.kind == LegKind::kHopper) return;
    const Move move = cycle_.MoveAt(leg.step);
    const CellBox way = BoxBetween(leg.at, leg.at - Offset(move) * leg.travel);
    for (const CellBox& run : (*catalog_)[leg.piece].RunsAlong(move)) {
      visit(CellBox{run.min + way.min, run.max + way.max});
    }
  }
  // Each part of a join starts further back than the one before it by this much, and a tile
  // leaves its hopper by as much.
  [[nodiscard]] int least_gap() const { return 1 + rules_.spacing; }
  [[nodiscard]] int LeastTravel(const RouteLeg& slide) const;

  [[nodiscard]] FactoryLayout Layout() const;

 private:
  enum class Claim : std::int8_t { kTake = 1, kGiveBack = -1 };

  void UpdateFloor(const RouteLeg& leg, Claim claim);
  void Replace(int index, const RouteLeg& leg);
  void RemoveChildren(int index);

  const JoinCatalog* catalog_;
  FactoryRules rules_;
  TurningCycle cycle_;
  Floor floor_;
  WorkBudget* budget_;
  std::vector<RouteLeg> legs_;
  std::vector<int> maybe_unused_;
  std::vector<std::pair<int, RouteLeg>> undo_log_;
  int open_tiles_ = 0;
  int swept_area_ = 0;
};

}  // namespace tiltd
