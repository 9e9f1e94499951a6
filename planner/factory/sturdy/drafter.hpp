// Extends drafts at random, and counts the work of inspecting them.
#pragma once

#include <optional>

#include "planner/factory/sturdy/inspector.hpp"

namespace tiltd {

struct JudgedDraft {
  Draft draft;
  Inspection inspection;
};

class Drafter {
 public:
  Drafter(const Recipes& recipes, const SturdyAims& aims, Random random)
      : recipes_(recipes),
        aims_(aims),
        inspector_(recipes, aims),
        random_(random),
        gap_(std::max(aims.rules.wall_cells, aims.rules.spacing)) {}

  Inspection Inspect(const Draft& draft, float ceiling = Recipes::kImpossible) {
    return inspector_.Inspect(draft, ceiling);
  }
  FactoryLayout LayOut(const Draft& draft) { return inspector_.LayOut(draft); }
  [[nodiscard]] std::int64_t work_done() const { return inspector_.work_done(); }

  // This leg or one before it, whose source is undecided.
  static std::optional<int> NextUndecided(const Draft& draft, int leg = 0);
  // Adds the legs that bring its piece to the start of such a leg, and hoppers for single tiles.
  // Returns how many faults the draft then has.
  int AddSources(Draft& draft, int leg, int faults_before);
  // Takes the piece of the last leg one step further, with all that a further part needs. Returns
  // whether the draft is still without faults.
  bool Grow(Draft& draft, const PieceGrowth& growth);
  // Gives the last leg its length, and the outlet its width.
  void ChooseWayOut(Draft& draft);
  // A hopeful estimate of what the undecided sources will add to the cost.
  [[nodiscard]] float CostToComplete(const Draft& draft) const;

  // Changes a leg's length, which moves all that comes before it; or the outlet's width.
  void Stretch(Draft& draft, int leg);
  [[nodiscard]] int LeastTravel(const Draft& draft, int leg) const;

 private:
  int ExtraTravel(double typical);
  void AddParts(Draft& draft, int leg);
  int MakeRoom(Draft& draft, std::span<const int> legs, int faults_before);
  void LineUp(Draft& draft, int first, int index, double looseness);
  void AddLane(Draft& draft, int leg, int travel);
  void FeedTiles(Draft& draft, int first, int end);

  const Recipes& recipes_;
  const SturdyAims& aims_;
  Inspector inspector_;
  Random random_;
  int gap_;  // Between the starts of two parts.
  std::vector<PlacedPiece> parts_;
};

}  // namespace tiltd
