// Some drafts are grown forwards from a first join, and some backwards from the outlet. Each is
// annealed briefly. The better half goes on for twice as long, and so on.
#include "planner/factory/sturdy/sturdy_layout.hpp"

#include <map>
#include <memory>

#include "planner/factory/all_cores.hpp"
#include "planner/factory/sturdy/annealer.hpp"
#include "planner/factory/sturdy/growth_search.hpp"

namespace tiltd {
namespace {

// Drafts that have only their last leg, the most promising first.
std::vector<Draft> LastLegs(const Recipes& recipes, const SturdyAims& aims) {
  constexpr float kCostOfAMove = 0.02F;
  constexpr std::size_t kMostDrafts = 20;
  std::multimap<float, Draft> by_cost;
  Drafter drafter(recipes, aims, Random(1));
  for (int step = 1; step <= recipes.last_step(); ++step) {
    for (int number = 0; number < ShortCycle::kCount; ++number) {
      const float cost = recipes.Cost(Recipes::kWholeShape, {number}, step);
      if (cost == Recipes::kImpossible) continue;
      Draft draft{{number}, {{.step = step + 1}}};
      drafter.ChooseWayOut(draft);
      by_cost.emplace(cost + kCostOfAMove * step, std::move(draft));
    }
  }
  std::vector<Draft> drafts;
  for (auto& [cost, draft] : by_cost) {
    if (drafts.size() < kMostDrafts) drafts.push_back(std::move(draft));
  }
  return drafts;
}

}  // namespace

std::vector<SturdyLayout> FindSturdyLayouts(const Shape& shape, const SturdyRequest& request) {
  constexpr int kLatestDelivery = 18;
  constexpr int kFirstDrafts = 32;
  constexpr std::size_t kMostGrownDrafts = 12;
  constexpr int kRounds = 4;
  constexpr double kBeamWidth = 20;
  constexpr double kWorkPerSquaredTile = 1e5;
  // Larger shapes get no more work than this one, so that the wait stays short.
  constexpr int kHardestTiles = 14;
  const int tiles = std::min<int>(std::ssize(shape.cells), kHardestTiles);
  const double work = request.effort * kWorkPerSquaredTile * tiles * tiles;
  const double width =
      request.effort * kBeamWidth * std::pow(1.0 * tiles / std::ssize(shape.cells), 2);
  const Recipes recipes(shape, request.aims.rules, request.aims.caution,
                        std::min(request.latest_delivery, kLatestDelivery) - 1);
  std::vector<Draft> grown =
      GrowDrafts(recipes, request.aims, std::max(2, static_cast<int>(width)), request.seed);
  grown.resize(std::min(grown.size(), kMostGrownDrafts));
  request.on_progress(1.0 / (kRounds + 1));
  for (Draft& draft : LastLegs(recipes, request.aims)) grown.push_back(std::move(draft));
  if (grown.empty()) return {};
  std::vector<std::unique_ptr<Annealer>> drafts(kFirstDrafts);
  for (int round = 0; round < kRounds; ++round) {
    const int count = kFirstDrafts >> round;
    RunOnAllCores(count, [&](int index) {
      if (!drafts[index]) {
        drafts[index] = std::make_unique<Annealer>(
            recipes, request.aims, grown[index % grown.size()], Random(~request.seed, index));
      }
      drafts[index]->Anneal(static_cast<std::int64_t>(work / kRounds / count));
    });
    std::ranges::stable_sort(drafts, IsBetter,
                             [](const auto& draft) { return draft->best().inspection; });
    request.on_progress((round + 2.0) / (kRounds + 1));
  }
  std::vector<SturdyLayout> layouts;
  for (const auto& draft : std::span(drafts).first(kFirstDrafts / 4)) {
    const Inspection& inspection = draft->best().inspection;
    if (inspection.faults == 0) layouts.push_back({draft->LayOutBest(), inspection});
  }
  return layouts;
}

}  // namespace tiltd
