#include "planner/factory/layout_choice.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <mutex>
#include <tuple>

#include "planner/factory/all_cores.hpp"
#include "planner/factory/packed/packed_layout.hpp"
#include "planner/factory/sturdy/sturdy_layout.hpp"
#include "planner/factory/trial_race.hpp"
#include "planner/physics/prediction.hpp"

namespace tiltd {
namespace {

constexpr int kAnyDelivery = std::numeric_limits<int>::max();

// The packed layout knows nothing of thick walls, islands or turning.
bool IsCompact(const Shape& shape, const FactoryRules& rules) {
  return rules.tiles == TileKind::kGuided && rules.wall_cells == 1 &&
         (rules.least_island_cells == 0 || std::ssize(shape.cells) > kMaxSturdyTiles ||
          rules.copies > kMaxSturdyCopies);
}

// One search for a packed layout.
struct PackingSearch {
  int latest_delivery = kAnyDelivery;
  int moves_to_spare = 0;  // How much later than the soonest possible the delivery may be.
  int work_factor = 1;
  std::optional<Cell> fit;
};

// How hard to look for a layout that works with free tiles.
struct Diligence {
  float caution;
  int most_searches;
  int trials;                // Of a layout that keeps passing.
  double good_enough;        // An estimated share of failed trials that ends the search.
  double failures_per_area;  // How much more may fail for a board that is e times smaller.
  double most_trial_work;
};
constexpr Diligence kUsualDiligence{0.7F, 3, 16, 0.04, 0.05, 8e6};
constexpr Diligence kGreatDiligence{2, 6, 48, 0.008, 0.002, 6e7};

struct FoundLayout {
  FactoryLayout layout;
  double failing = 0;  // The estimated share of trials.
};

class LayoutChoice {
 public:
  LayoutChoice(const Shape& shape, const FactoryRequest& request, FactoryLayout constructed)
      : shape_(shape),
        request_(request),
        limits_{request.fit, request.goal == FactoryGoal::kArea ? std::nullopt : request.workspace},
        diligence_(request.goal == FactoryGoal::kSuccess ? kGreatDiligence : kUsualDiligence),
        weighs_failures_(request.rules.tiles == TileKind::kFree &&
                         request.goal != FactoryGoal::kArea),
        constructed_area_(BoardArea(constructed.Bounds())) {
    found_.push_back({std::move(constructed), weighs_failures_ ? 1.0 : 0});
  }

  std::vector<FactoryLayout> TakeLayouts() {
    std::vector<FactoryLayout> layouts;
    layouts.reserve(found_.size());
    for (FoundLayout& found : found_) layouts.push_back(std::move(found.layout));
    return layouts;
  }

  // A goal or a tight fit adds to the plain search, so its result is never the worse one.
  void SearchCompact(int bound) {
    const auto& goal = request_.goal;
    const int latest = goal ? kAnyDelivery : bound;
    Pack({.latest_delivery = bound, .moves_to_spare = 1, .fit = request_.fit});
    // Stages that join both ways are wasteful, so a search that has not beaten them was too short.
    if (best().period() > kPeriodOfMonotoneStages) Pack({bound, 1, 3, request_.fit});
    if (goal == FactoryGoal::kFirst) {
      Pack({.latest_delivery = best().first_delivery, .fit = request_.fit});
    }
    if (goal == FactoryGoal::kArea) {
      Pack({.moves_to_spare = 2, .work_factor = 2, .fit = request_.fit});
      Pack({.moves_to_spare = 2, .work_factor = 2 * kWorkFactorOfAFit, .fit = request_.fit});
      Squeeze([&](Cell fit) {
        Pack({searches_ % 2 == 0 ? kAnyDelivery : bound, 2, kWorkFactorOfAFit, fit});
      });
    }
    if (goal == FactoryGoal::kRate && found_.size() == 1) {
      Pack({.moves_to_spare = 3, .work_factor = 4, .fit = request_.fit});
    }
    if (Rank().excess > 0) {
      Pack({latest, 2, kWorkFactorOfAFit, request_.fit});
    } else if (MayYetFitTheWorkspace()) {
      Pack({latest, 2, 2, limits_.workspace});
    }
  }

  void SearchSturdy(int bound) {
    constexpr float kLeastCaution = 0.05F;
    const auto& goal = request_.goal;
    const float caution = request_.rules.tiles == TileKind::kFree ? diligence_.caution : 0;
    const int searches = static_cast<int>(std::ceil(diligence_.most_searches * EffortRoot()));
    for (int search = 0; search < searches && (search == 0 || !IsSatisfied()); ++search) {
      const bool may_be_late = goal == FactoryGoal::kSuccess
                                   ? search % 3 != 1
                                   : goal && search > 0 && found_.size() == 1;
      Build(may_be_late ? kAnyDelivery : bound, caution, limits_);
    }
    if (weighs_failures_ && found_.front().failing > kPoorOdds) TryConstructed();
    if (goal == FactoryGoal::kArea) {
      Squeeze([&](Cell fit) {
        Build(searches_ % 2 == 0 ? kAnyDelivery : bound, std::min(caution, kLeastCaution), {fit});
      });
    }
    for (int latest = 2; goal == FactoryGoal::kFirst && latest < best().first_delivery; ++latest) {
      Build(latest, caution, limits_);
    }
  }

 private:
  static constexpr int kPeriodOfMonotoneStages = 5;
  static constexpr int kWorkFactorOfAFit = 6;
  static constexpr double kPoorOdds = 0.2;

  [[nodiscard]] const FactoryLayout& best() const { return found_.front().layout; }
  [[nodiscard]] BoardRank Rank() const { return RankOfBoard(best().Bounds(), limits_); }
  // More effort goes half into more searches, and half into longer ones.
  [[nodiscard]] double EffortRoot() const { return std::sqrt(request_.effort); }

  [[nodiscard]] bool MayYetFitTheWorkspace() const {
    constexpr double kMostShrinking = 1.2;  // That a longer search brings.
    const Cell room = limits_.workspace.value_or(Cell());
    return Rank().overhang > 0 && Rank().area < kMostShrinking * room.x * room.y;
  }

  [[nodiscard]] bool IsSatisfied() const {
    return found_.size() > 1 && Rank().excess == 0 && Rank().overhang == 0 &&
           searches_ >= request_.effort && found_.front().failing <= diligence_.good_enough;
  }

  void Sort() {
    std::ranges::stable_sort(found_, {}, [&](const FoundLayout& found) {
      const FactoryLayout& layout = found.layout;
      const auto [excess, overhang, area] = RankOfBoard(layout.Bounds(), limits_);
      return std::tuple(excess, overhang > 0,
                        request_.goal == FactoryGoal::kFirst ? layout.first_delivery : 0,
                        request_.goal == FactoryGoal::kRate ? layout.period() : 0,
                        found.failing + diligence_.failures_per_area * std::log(area));
    });
  }

  // Searches as a user with --fit would: for a board just under the best, in one proportion after
  // another, until none of them brings a smaller one.
  template <class Search>
  void Squeeze(Search search) {
    constexpr std::array kProportions = {1.0, 1.5, 1 / 1.5, 1.2, 1 / 1.2, 2.2, 1 / 2.2};
    constexpr std::size_t kMostTries = 2 * kProportions.size();
    for (std::size_t tries = 0, in_vain = 0; tries < kMostTries && in_vain < kProportions.size();
         ++tries) {
      const BoardRank before = Rank();
      const int rows = std::max(
          1, static_cast<int>(std::sqrt(before.area / kProportions[tries % kProportions.size()])));
      search(request_.fit.value_or(Cell{static_cast<int>((before.area - 1) / rows), rows}));
      in_vain = Rank() < before ? 0 : in_vain + 1;
    }
  }

  // Several seeds side by side.
  void Pack(const PackingSearch& search) {
    constexpr std::int64_t kMostWork = 300'000'000;
    const int lanes = 2 * std::max(1, static_cast<int>(EffortRoot()));
    const double work = std::min(kMostWork, kDefaultWorkPerTile * std::ssize(shape_.cells)) *
                        request_.effort * search.work_factor / lanes;
    const int number = ++searches_;
    std::vector<std::optional<FactoryLayout>> layouts(lanes);
    std::mutex telling;
    double share_done = 0;
    RunOnAllCores(lanes, [&](int lane) {
      layouts[lane] =
          PackFactory(shape_, {.rules = request_.rules,
                               .latest_delivery = search.latest_delivery,
                               .moves_to_spare = search.moves_to_spare,
                               .fit = search.fit,
                               .workspace = limits_.workspace,
                               .starting_area = constructed_area_,
                               .work = static_cast<std::int64_t>(work),
                               .seed = number + (std::uint64_t{1} << 32) * lane,
                               .on_work = [&](std::int64_t spent) {
                                 const std::scoped_lock lock(telling);
                                 share_done += spent / work / lanes;
                                 request_.on_progress(number, std::min(share_done, 1.0));
                               }});
    });
    for (std::optional<FactoryLayout>& layout : layouts) {
      if (layout) found_.push_back({std::move(*layout)});
    }
    Sort();
  }

  void Build(int latest_delivery, float caution, const BoardLimits& limits) {
    const TrialSetup& setup = request_.setup;
    const double lean_per_cell = setup.physics.convergence_deg_per_mm * kDegree_rad * setup.tile_mm;
    const int number = ++searches_;
    std::vector<SturdyLayout> layouts = FindSturdyLayouts(
        shape_, {.aims = {request_.rules, caution, static_cast<float>(lean_per_cell), limits},
                 .latest_delivery = latest_delivery,
                 .effort = EffortRoot(),
                 .seed = static_cast<std::uint64_t>(number),
                 .on_progress = [&](double share) { request_.on_progress(number, share); }});
    for (auto& [layout, inspection] : layouts) {
      const double odds = kFailuresPerHazard * request_.rules.copies * inspection.hazard;
      const double by_the_rules = odds / (1 + odds);
      found_.push_back({std::move(layout), weighs_failures_ ? by_the_rules : 0});
      if (weighs_failures_) Try(found_.back(), found_.front().failing);
      Sort();
      if (weighs_failures_ && IsSatisfied()) break;
    }
  }

  // What the rules say counts as a few trials. A layout is tried only while it may be the best.
  void Try(FoundLayout& found, double to_beat) {
    constexpr double kTrialsTheRulesAreWorth = 6;
    constexpr int kFewestTrials = 4;
    const Plan plan = CarvePlan(found.layout, shape_, request_.rules);
    const TrialSetup setup = Harshened(request_.setup);
    // One layout may take half of what is left.
    const double work_left = diligence_.most_trial_work * request_.effort - trial_work_;
    const int trials =
        static_cast<int>(std::min<double>(diligence_.trials, work_left / 2 / TrialWork(plan)));
    const double foreseen = kTrialsTheRulesAreWorth * found.failing;
    const double most_failures = to_beat * (trials + kTrialsTheRulesAreWorth) - foreseen;
    if (trials < kFewestTrials || most_failures < 0 || WhyUnpredictable(plan, setup)) {
      // Untried, it does not beat a tried one by its promise alone.
      if (trial_work_ > 0) found.failing = std::max(found.failing, to_beat);
      return;
    }
    const TrialTally tally =
        PlayTrials(plan, setup, trials, std::min(trials / 3, static_cast<int>(most_failures)));
    trial_work_ += tally.trials * TrialWork(plan);
    found.failing = (foreseen + tally.failures) / (kTrialsTheRulesAreWorth + tally.trials);
  }

  void TryConstructed() {
    constexpr double kFailingUntried = 0.5;
    const auto found = std::ranges::find_if(
        found_, [](const FoundLayout& each) { return each.layout.is_constructed; });
    const double to_beat = found_.front().failing;
    found->failing = kFailingUntried;
    Try(*found, to_beat);
    Sort();
  }

  static constexpr double kFailuresPerHazard = 0.5;  // The rules are cautious.

  const Shape& shape_;
  const FactoryRequest& request_;
  BoardLimits limits_;
  Diligence diligence_;
  bool weighs_failures_;
  std::int64_t constructed_area_;
  int searches_ = 0;
  double trial_work_ = 0;
  std::vector<FoundLayout> found_;  // The best first.
};

}  // namespace

std::string WhyNoSearch(const Shape& shape, const FactoryRequest& request) {
  const FactoryRules& rules = request.rules;
  const std::int64_t tiles = std::ssize(shape.cells);
  const bool compact = IsCompact(shape, rules);
  const int most_tiles = compact ? kMaxSearchedTiles : kMaxSturdyTiles;
  const std::int64_t most_copies = compact ? kMaxSearchedStock / tiles : kMaxSturdyCopies;
  const std::string_view unless = compact ? "" : " except with --tiles guided --min-wall 0";
  if (request.strategy == FactoryStrategy::kSequential) return "with --strategy sequential";
  if (tiles > kMaxSearchedTiles) return fmt::format("for over {} tiles", kMaxSearchedTiles);
  if (tiles > most_tiles) return fmt::format("for over {} tiles{}", most_tiles, unless);
  if (rules.copies > most_copies) {
    return fmt::format("for over {} copies of this shape{}", most_copies, unless);
  }
  if (rules.spacing > kMaxSearchedSpacing) {
    return fmt::format("for a --spacing over {}", kMaxSearchedSpacing);
  }
  if (rules.wall_cells > kMaxSearchedSpacing) {
    return fmt::format("for walls of over {} cells", kMaxSearchedSpacing);
  }
  return request.effort > 0 ? "" : "with --effort 0";
}

std::vector<FactoryLayout> ChooseLayouts(const Shape& shape, const FactoryRequest& request,
                                         FactoryLayout constructed, int bound_on_delivery) {
  LayoutChoice choice(shape, request, std::move(constructed));
  if (!WhyNoSearch(shape, request).empty()) return choice.TakeLayouts();
  if (IsCompact(shape, request.rules)) {
    choice.SearchCompact(bound_on_delivery);
  } else {
    choice.SearchSturdy(bound_on_delivery);
  }
  return choice.TakeLayouts();
}

}  // namespace tiltd
