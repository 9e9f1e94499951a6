// Completes one draft, and improves it by random changes.
#pragma once

#include "planner/factory/sturdy/drafter.hpp"

namespace tiltd {

class Annealer {
 public:
  Annealer(const Recipes& recipes, const SturdyAims& aims, Draft start, Random random);

  // Cools once from hot to cold.
  void Anneal(std::int64_t work);

  // One without faults, if any has been found.
  [[nodiscard]] const JudgedDraft& best() const { return best_; }
  FactoryLayout LayOutBest() { return drafter_.LayOut(best_.draft); }

 private:
  std::optional<Inspection> Complete(Draft& draft, float ceiling);
  void Change(Draft& draft);

  const Recipes& recipes_;
  const SturdyAims& aims_;
  Drafter drafter_;
  Random random_;
  JudgedDraft best_;
  Draft tried_;
  Draft chosen_;
};

}  // namespace tiltd
