// A beam search. It runs forwards in time, so each new part's route is laid among all that it must
// avoid, and the cost of what is laid is known.
#include "planner/factory/sturdy/growth_search.hpp"

#include <map>

#include "planner/factory/all_cores.hpp"

namespace tiltd {
namespace {

// Fixed, so that the result does not depend on the cores.
constexpr int kShards = 4;
constexpr int kTriesPerDraft = 16;
constexpr int kMostBoost = 6;
constexpr int kTunings = 16;
constexpr int kMostAlike = 2;
// The estimates are hopeful. Taken as they are, they would favour putting off every join.
constexpr float kTrustInEstimates = 1.3F;
constexpr float kMostOverTheBestComplete = 4;
constexpr float kMostOverTheStepsBest = 8;

struct GrownDraft {
  Draft draft;
  float cost = 0;  // With what is still to come.

  // The piece is whole in this step.
  [[nodiscard]] int step() const { return draft.legs.front().step - 1; }
  [[nodiscard]] int piece() const { return draft.legs.front().piece; }
};

void KeepBest(std::vector<GrownDraft>& drafts, int most, int most_alike) {
  std::ranges::stable_sort(drafts, {}, &GrownDraft::cost);
  std::map<std::array<int, 3>, int> alike;
  std::vector<GrownDraft> kept;
  for (GrownDraft& grown : drafts) {
    if (std::ssize(kept) == most) break;
    if (++alike[{grown.piece(), grown.draft.cycle.number, grown.step()}] <= most_alike) {
      kept.push_back(std::move(grown));
    }
  }
  drafts = std::move(kept);
}

class GrowthSearch {
 public:
  GrowthSearch(const Recipes& recipes, const SturdyAims& aims, int width, std::uint64_t seed)
      : recipes_(recipes), width_(width), tiles_(recipes[Recipes::kWholeShape].tiles) {
    for (int shard = 0; shard < kShards; ++shard) {
      shards_.push_back({{recipes, aims, Random(seed, 2 * shard)}, Random(seed, 2 * shard + 1)});
    }
  }

  std::vector<Draft> Run() {
    Sow();
    std::vector<GrownDraft> complete;
    float best_complete = Recipes::kImpossible;
    // Growth adds only to later keys.
    for (auto& [key, drafts] : waiting_) {
      const auto [step, tiles] = key;
      if (tiles < tiles_) {
        std::erase_if(drafts, [most = best_of_step_[step] + kMostOverTheStepsBest](
                                  const GrownDraft& grown) { return grown.cost > most; });
      }
      std::erase_if(drafts, [&](const GrownDraft& grown) {
        return grown.cost > best_complete + kMostOverTheBestComplete;
      });
      Advance(drafts, WidthAt(step));
      if (tiles == tiles_ && !drafts.empty()) {
        complete.insert(complete.end(), drafts.begin(), drafts.end());
        best_complete = std::min(best_complete, drafts.front().cost);
      }
      drafts = {};
    }
    KeepBest(complete, static_cast<int>(complete.size()), kMostAlike);
    std::vector<Draft> drafts;
    for (GrownDraft& grown : complete) {
      drafts.push_back(std::move(grown.draft));
      drafts.back().is_growing = false;
    }
    return drafts;
  }

 private:
  struct Shard {
    Drafter drafter;
    Random random;
    std::vector<GrownDraft> found;
  };

  template <class Job>
  void ShareOut(std::size_t count, Job job) {
    RunOnAllCores(std::min<int>(kShards, count), [&](int shard) {
      for (std::size_t index = shard; index < count; index += kShards) job(shards_[shard], index);
    });
    for (Shard& shard : shards_) {
      for (GrownDraft& grown : shard.found) {
        float& best = best_of_step_.try_emplace(grown.step(), grown.cost).first->second;
        best = std::min(best, grown.cost);
        waiting_[{grown.step(), recipes_[grown.piece()].tiles}].push_back(std::move(grown));
      }
      shard.found.clear();
    }
  }

  // The beam narrows while it has done more than its share of the work.
  [[nodiscard]] int WidthAt(int step) const {
    constexpr double kWorkPerWidth = 7e5;
    constexpr int kNarrowing = 4;
    std::int64_t done = 0;
    for (const Shard& shard : shards_) done += shard.drafter.work_done();
    const bool is_ahead = done > kWorkPerWidth * width_ * step / recipes_.last_step();
    return is_ahead ? std::max(1, width_ / kNarrowing) : width_;
  }

  // Where few drafts have got so far, each gets more tries.
  void Advance(std::vector<GrownDraft>& drafts, int width) {
    KeepBest(drafts, 2 * width, kMostAlike + 1);
    ShareOut(drafts.size(), [&](Shard& shard, std::size_t index) { Tune(shard, drafts[index]); });
    KeepBest(drafts, width, kMostAlike);
    ShareOut(drafts.size(), [&](Shard& shard, std::size_t index) {
      const int boost = std::min<int>(kMostBoost, width / std::ssize(drafts));
      Extend(shard, drafts[index], kTriesPerDraft * boost);
    });
  }

  void Keep(Shard& shard, Draft draft) const {
    GrownDraft grown{std::move(draft)};
    grown.cost =
        shard.drafter.Inspect(grown.draft).cost +
        kTrustInEstimates * recipes_.CostToFinish(grown.piece(), grown.draft.cycle, grown.step());
    shard.found.push_back(std::move(grown));
  }

  // The first join makes a bar, in step 2.
  void Sow() {
    const int step = tiles_ == 1 ? 1 : 2;
    std::vector<Draft> seeds;
    for (int piece = 0; piece < recipes_.size() && step <= recipes_.last_step(); ++piece) {
      if (recipes_[piece].tiles < step) continue;
      for (int number = 0; number < ShortCycle::kCount; ++number) {
        if (recipes_.Cost(piece, {number}, step) + recipes_.CostToFinish(piece, {number}, step) <
            Recipes::kImpossible) {
          seeds.push_back({.cycle = {number}, .legs = {{piece, {}, step + 1}}, .is_growing = true});
        }
      }
    }
    ShareOut(seeds.size() * kTriesPerDraft / 2, [&](Shard& shard, std::size_t index) {
      Draft draft = seeds[index % seeds.size()];
      shard.drafter.ChooseWayOut(draft);
      if (shard.drafter.AddSources(draft, 0, 0) == 0 && !Drafter::NextUndecided(draft)) {
        Keep(shard, std::move(draft));
      }
    });
  }

  // The newest legs got their lengths by chance.
  static void Tune(Shard& shard, GrownDraft& grown) {
    constexpr double kChanceOfANewLeg = 0.7;
    constexpr int kNewLegs = 5;
    const int legs = static_cast<int>(grown.draft.legs.size());
    float least = shard.drafter.Inspect(grown.draft).cost;
    for (int count = 0; count < kTunings; ++count) {
      Draft draft = grown.draft;
      const int first = grown.piece() == Recipes::kWholeShape ? 0 : 1;
      const int last =
          (shard.random.Chance(kChanceOfANewLeg) ? std::min(legs, kNewLegs) : legs) - 1;
      shard.drafter.Stretch(draft, shard.random.Between(first, last));
      const Inspection inspection = shard.drafter.Inspect(draft, least);
      if (inspection.faults > 0 || inspection.cost >= least) continue;
      grown = {std::move(draft), grown.cost + inspection.cost - least};
      least = inspection.cost;
    }
  }

  void Extend(Shard& shard, const GrownDraft& grown, int tries) const {
    for (; tries > 0; --tries) {
      const std::optional<PieceGrowth> growth =
          recipes_.ChooseGrowth(grown.piece(), grown.draft.cycle, grown.step(), shard.random);
      if (!growth) return;
      Draft draft = grown.draft;
      const bool ok = shard.drafter.Grow(draft, *growth);
      if (ok) Keep(shard, std::move(draft));
    }
  }

  const Recipes& recipes_;
  int width_;
  int tiles_;
  std::vector<Shard> shards_;
  std::map<std::pair<int, int>, std::vector<GrownDraft>> waiting_;  // By step and tiles.
  std::map<int, float> best_of_step_;
};

}  // namespace

std::vector<Draft> GrowDrafts(const Recipes& recipes, const SturdyAims& aims, int width,
                              std::uint64_t seed) {
  return GrowthSearch(recipes, aims, width, seed).Run();
}

}  // namespace tiltd
