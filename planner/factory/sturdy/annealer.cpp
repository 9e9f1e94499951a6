#include "planner/factory/sturdy/annealer.hpp"

namespace tiltd {
namespace {

// Removes all that comes before the leg.
void ForgetSources(Draft& draft, int leg) {
  std::vector<int> moved_to(draft.legs.size(), DraftLeg::kNone);
  int kept = 0;
  draft.legs[leg].source = LegSource::kUndecided;
  for (int index = 0; index < std::ssize(moved_to); ++index) {
    DraftLeg each = draft.legs[index];
    if (index > 0) {
      if (each.next == leg || moved_to[each.next] == DraftLeg::kNone) continue;
      each.next = moved_to[each.next];
    }
    moved_to[index] = kept;
    draft.legs[kept++] = each;
  }
  draft.legs.resize(kept);
}

}  // namespace

Annealer::Annealer(const Recipes& recipes, const SturdyAims& aims, Draft start, Random random)
    : recipes_(recipes), aims_(aims), drafter_(recipes, aims, random), random_(random.Next()) {
  best_.draft = std::move(start);
  best_.inspection = Complete(best_.draft, Recipes::kImpossible).value();
}

// Decides every source, each as the best of a few tries. Fails once it is past the ceiling.
std::optional<Inspection> Annealer::Complete(Draft& draft, float ceiling) {
  constexpr int kTriesForATile = 2;
  constexpr int kTriesForAPart = 4;
  Inspection inspection = drafter_.Inspect(draft, ceiling);
  while (const std::optional<int> leg = Drafter::NextUndecided(draft)) {
    if (inspection.cost > ceiling) return std::nullopt;
    const bool is_tile = recipes_[draft.legs[*leg].piece].tiles == 1;
    const int faults = inspection.faults;
    float least = Recipes::kImpossible;
    for (int tries = is_tile ? kTriesForATile : kTriesForAPart; tries > 0; --tries) {
      tried_ = draft;
      drafter_.AddSources(tried_, *leg, faults);
      const float to_come = drafter_.CostToComplete(tried_);
      const Inspection tried = drafter_.Inspect(tried_, std::min(ceiling, least - to_come));
      if (tried.cost + to_come >= least) continue;
      least = tried.cost + to_come;
      inspection = tried;
      std::swap(chosen_, tried_);
    }
    std::swap(draft, chosen_);
  }
  return inspection.cost <= ceiling ? std::optional(inspection) : std::nullopt;
}

void Annealer::Change(Draft& draft) {
  constexpr double kChanceToRedo = 0.06;
  constexpr double kChanceToPad = 0.05;
  constexpr int kMostPadding = 8;
  constexpr double kChanceToStretchAnother = 0.3;
  const auto any_leg = [&] { return random_.Between(0, static_cast<int>(draft.legs.size()) - 1); };
  const int leg = any_leg();
  if (random_.Chance(kChanceToRedo)) {
    if (random_.Chance(kChanceToStretchAnother)) drafter_.Stretch(draft, any_leg());
    ForgetSources(draft, std::max(0, draft.legs[leg].next));
  } else if (aims_.caution > 0 && random_.Chance(kChanceToPad)) {
    draft.padding =
        draft.padding + Offset(kAllMoves[random_.Between(0, 3)]) * random_.Between(1, kMostPadding);
  } else {
    drafter_.Stretch(draft, leg);
    while (random_.Chance(kChanceToStretchAnother)) drafter_.Stretch(draft, any_leg());
  }
}

void Annealer::Anneal(std::int64_t work) {
  constexpr double kHot = 0.25;
  constexpr double kCold = 0.015;
  JudgedDraft current = best_;
  JudgedDraft changed;
  const std::int64_t before = drafter_.work_done();
  for (std::int64_t done = 0; done < work; done = drafter_.work_done() - before) {
    const double temperature = kHot * std::pow(kCold / kHot, 1.0 * done / work);
    changed.draft = current.draft;
    Change(changed.draft);
    const double allowed = -temperature * std::log(1 - random_.Uniform());
    const auto inspection = Complete(changed.draft, current.inspection.cost + allowed);
    if (!inspection) continue;
    changed.inspection = *inspection;
    std::swap(current, changed);
    if (IsBetter(current.inspection, best_.inspection)) best_ = current;
  }
}

}  // namespace tiltd
