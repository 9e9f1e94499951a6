#include "planner/factory/factory.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <tuple>

#include "planner/base/errors.hpp"
#include "planner/cuts/tile_by_tile.hpp"
#include "planner/cuts/tree_building.hpp"
#include "planner/factory/packed/packed_layout.hpp"
#include "planner/factory/staged/staged_layout.hpp"
#include "planner/factory/verification.hpp"

namespace tiltd {
namespace {

void CheckFactoryRequest(const Shape& shape, const FactoryRequest& request) {
  const FactoryRules& rules = request.rules;
  const std::size_t tiles = shape.cells.size();
  if (!IsConnected(shape)) throw InputError("the shape is empty or in pieces; draw one piece");
  if (rules.bonding == Bonding::kNone) {
    throw InputError("tiles that never bond make no shape; use --bonding unlike or any");
  }
  if (rules.bonding == Bonding::kAny && rules.copies > 1) {
    throw InputError(
        "--bonding any makes one copy only, because the tiles in a hopper would stick to each "
        "other; use --copies 1, or two kinds of tile with --bonding unlike");
  }
  const bool sequential = request.strategy == FactoryStrategy::kSequential;
  const std::size_t most_tiles = sequential ? kMaxSequentialTiles : kMaxPlannedTiles;
  if (tiles > most_tiles) {
    throw InputError(fmt::format(
        "the shape has {} tiles, and the limit for a {} plan is {}; plan it in smaller parts",
        tiles, kStrategyNames[static_cast<int>(request.strategy)], most_tiles));
  }
  const int most_copies = static_cast<int>(std::sqrt(kMaxTilesTimesCopiesSquared / tiles));
  if (rules.copies > most_copies) {
    throw InputError(
        fmt::format("the limit for a shape of {} tiles is {} copies, since every plan is simulated "
                    "to its end; lower --copies, and refill the hoppers between runs",
                    tiles, most_copies));
  }
}

constexpr int kAnyDelivery = std::numeric_limits<int>::max();

// One search for a packed layout.
struct PackingSearch {
  int latest_delivery = kAnyDelivery;
  int moves_to_spare = 0;  // How much later than the soonest possible the delivery may be.
  int work_factor = 1;
};

// The layouts found for one request, the best first.
class LayoutChoice {
 public:
  LayoutChoice(const Shape& shape, const FactoryRequest& request, FactoryLayout staged)
      : shape_(shape), request_(request), staged_area_(BoardArea(staged.Bounds())) {
    layouts_.push_back(std::move(staged));
  }

  [[nodiscard]] const std::vector<FactoryLayout>& layouts() const { return layouts_; }
  [[nodiscard]] bool Fits(const FactoryLayout& layout) const {
    return RankOfBoard(layout.Bounds(), request_.fit).excess == 0;
  }

  // A goal or a tight fit adds to the plain search, so its result is never the worse one.
  void Search(int bound_on_delivery) {
    const auto& goal = request_.goal;
    Pack({.latest_delivery = bound_on_delivery, .moves_to_spare = 1});
    if (goal == FactoryGoal::kFirst) Pack({.latest_delivery = layouts_.front().first_delivery});
    if (goal == FactoryGoal::kArea) Pack({.moves_to_spare = 2, .work_factor = 2});
    if (goal == FactoryGoal::kRate && HasOnlyTheStagedLayout()) {
      Pack({.moves_to_spare = 3, .work_factor = 4});
    }
    if (!Fits(layouts_.front())) {
      Pack({.latest_delivery = goal ? kAnyDelivery : bound_on_delivery,
            .moves_to_spare = 2,
            .work_factor = 6});
    }
  }

 private:
  [[nodiscard]] bool HasOnlyTheStagedLayout() const { return layouts_.size() == 1; }

  void Pack(const PackingSearch& search) {
    constexpr std::int64_t kMostWork = 300'000'000;
    const std::int64_t work = std::min(kMostWork, kDefaultWorkPerTile * std::ssize(shape_.cells));
    std::optional<FactoryLayout> layout = PackFactory(
        shape_, {.rules = request_.rules,
                 .latest_delivery = search.latest_delivery,
                 .moves_to_spare = search.moves_to_spare,
                 .fit = request_.fit,
                 .starting_area = staged_area_,
                 .work = static_cast<std::int64_t>(work * request_.effort * search.work_factor),
                 .seed = next_seed_++});
    if (layout) layouts_.push_back(std::move(*layout));
    std::ranges::stable_sort(layouts_, {}, [&](const FactoryLayout& found) {
      const auto [excess, area] = RankOfBoard(found.Bounds(), request_.fit);
      return std::tuple(excess, request_.goal == FactoryGoal::kFirst ? found.first_delivery : 0,
                        request_.goal == FactoryGoal::kRate ? found.period() : 0, area);
    });
  }

  const Shape& shape_;
  const FactoryRequest& request_;
  std::int64_t staged_area_;
  std::uint64_t next_seed_ = 1;
  std::vector<FactoryLayout> layouts_;
};

// Empty if a search for a smaller layout is to follow the staged one.
std::string WhyNoSearch(const Shape& shape, const FactoryRequest& request) {
  const std::int64_t tiles = std::ssize(shape.cells);
  if (request.strategy == FactoryStrategy::kSequential) return "with --strategy sequential";
  if (tiles > kMaxSearchedTiles) return fmt::format("for over {} tiles", kMaxSearchedTiles);
  if (tiles * request.rules.copies > kMaxSearchedStock) {
    return fmt::format("for over {} copies of this shape", kMaxSearchedStock / tiles);
  }
  if (request.rules.spacing > kMaxSearchedSpacing) {
    return fmt::format("for a --spacing over {}", kMaxSearchedSpacing);
  }
  return request.effort > 0 ? "" : "with --effort 0";
}

std::string ExplainMisfit(const FactoryLayout& nearest, const FactoryRequest& request, Cell fit,
                          const std::string& no_search) {
  const Cell size = BoardSize(nearest.Bounds());
  return fmt::format("none found that fits {}x{}; the nearest was {}x{}. Allow a larger board{}{}.",
                     fit.x, fit.y, size.x, size.y,
                     request.rules.copies > 1 ? " or lower --copies" : "",
                     no_search.empty() ? ", or raise --effort" : "; no search runs " + no_search);
}

std::string ExplainMissedGoal(const FactoryRequest& request, int period,
                              const std::string& no_search) {
  constexpr int kShortestPeriod = 4;
  if (request.goal && !no_search.empty()) {
    return "--optimize had no effect, since no search runs " + no_search;
  }
  if (request.goal != FactoryGoal::kRate || period <= kShortestPeriod) return "";
  return fmt::format("no factory with period {} was found; a higher --effort may find one",
                     kShortestPeriod);
}

}  // namespace

MoveBounds BoundsOnMoves(const Shape& shape, const Decomposition& tree) {
  if (FindMonotoneCuts(shape)) return {.first_delivery = 6 + 5 * tree.depth(), .period = 5};
  return {.first_delivery = 6 * (tree.depth() + 1), .period = 6};
}

Factory PlanFactory(const Shape& shape, const FactoryRequest& request) {
  CheckFactoryRequest(shape, request);
  const FactoryRules& rules = request.rules;
  const Decomposed decomposed = request.strategy == FactoryStrategy::kSequential
                                    ? DecomposeTileByTile(shape, rules.bonding)
                                    : Decompose(shape, rules.bonding, request.cuts);
  if (!decomposed.tree) {
    const bool restricted =
        request.strategy == FactoryStrategy::kSequential || request.cuts == CutStyle::kStraight;
    throw NoPlanError(ExplainRefusal(shape, decomposed) +
                      (restricted && !decomposed.impossible
                           ? "\nOr plan without --strategy sequential and --cuts straight."
                           : ""));
  }
  const Decomposition& tree = *decomposed.tree;
  std::optional<FactoryLayout> staged = LayOutStages(tree, rules, request.fit);
  if (!staged) {
    throw InputError(fmt::format(
        "this shape's factory would pass the limit of {} cells, or {} on a side; plan a smaller "
        "shape, or lower --copies or --spacing",
        kMaxBoardCells, kMaxBoardSide));
  }
  LayoutChoice choice(shape, request, std::move(*staged));
  const std::string no_search = WhyNoSearch(shape, request);
  if (no_search.empty()) choice.Search(BoundsOnMoves(shape, tree).first_delivery);
  for (const FactoryLayout& layout : choice.layouts()) {
    if (request.fit && !choice.Fits(layout)) {
      throw NoPlanError(ExplainMisfit(layout, request, *request.fit, no_search));
    }
    Factory factory{.plan = CarvePlan(layout, shape, rules),
                    .first_delivery = layout.first_delivery,
                    .period = layout.period(),
                    .tree_depth = tree.depth(),
                    .missed_goal = ExplainMissedGoal(request, layout.period(), no_search)};
    if (PassesSimulation(factory.plan, layout.first_delivery)) return factory;
  }
  throw NoPlanError(
      "none found: the factory failed its own simulation, which is a fault in tiltd; please "
      "report it with this shape");
}

std::string ExplainRefusal(const Shape& shape, const Decomposed& failure) {
  constexpr int kLargestDrawnSide = 200;
  std::string text =
      failure.impossible
          ? "not 2-cuttable: no valid cut, straight or not, parts this piece"
          : "none found, though a plan may exist: the search could not part this piece";
  const Shape piece = MakeShape(failure.stuck);
  const Cell corner = failure.stuck.front() - piece.cells.front();
  text += fmt::format(" ({} of the {} tiles, from column {} and row {})", piece.cells.size(),
                      shape.cells.size(), corner.x + 1, corner.y + 1);
  if (std::max(piece.width, piece.height) <= kLargestDrawnSide) {
    for (const std::string& row : DrawShape(piece)) text += "\n  " + row;
  }
  return text + "\nShorten an arm or widen a gap, so that one side can slide off the other.";
}

}  // namespace tiltd
