#include "planner/factory/factory.hpp"

#include <fmt/core.h>

#include <cmath>
#include <tuple>

#include "planner/base/errors.hpp"
#include "planner/cuts/tile_by_tile.hpp"
#include "planner/cuts/tree_building.hpp"
#include "planner/factory/layout_choice.hpp"
#include "planner/factory/magnet_comb.hpp"
#include "planner/factory/meander/meander_layout.hpp"
#include "planner/factory/staged/staged_layout.hpp"
#include "planner/factory/stop_rule.hpp"
#include "planner/factory/verification.hpp"
#include "planner/files/cutter/thin_walls.hpp"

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
        "--bonding any and --tiles magnets make one copy only, because the tiles in a hopper would "
        "stick to each "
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

void CheckMagnets(const Shape& shape, const FactoryRules& rules) {
  if (rules.bonding != Bonding::kAny) {
    throw InputError("bare magnets all stick to each other; use --bonding any, or other --tiles");
  }
  if (IsBar(shape)) return;
  throw NoPlanError(
      "bare magnets form only straight bars: each turns to its neighbour's field, which is far "
      "stronger than the coil's. Draw one row or one column, or use --tiles free");
}

constexpr const char* kOwnFault =
    "none found: the factory failed its own simulation, which is a fault in tiltd; please report "
    "it with this shape";

std::string ExplainTooLarge() {
  return fmt::format(
      "this shape's factory would pass the limit of {} cells, or {} on a side; plan a smaller "
      "shape, or lower --copies or --spacing",
      kMaxBoardCells, kMaxBoardSide);
}

std::string ExplainMisfit(const FactoryLayout& nearest, const FactoryRequest& request, Cell fit,
                          const std::string& no_search) {
  const Cell size = BoardSize(nearest.Bounds());
  const double tile_mm = request.setup.tile_mm;
  return fmt::format(
      "none found that fits {}x{}; the nearest was {}x{} cells, or {:g}x{:g} mm. Allow a larger "
      "board{}{}{}.",
      fit.x, fit.y, size.x, size.y, size.x * tile_mm, size.y * tile_mm,
      request.rules.copies > 1 ? " or lower --copies" : "",
      request.rules.wall_cells > 1 ? " or lower --min-wall" : "",
      no_search.empty() ? ", or raise --effort" : "; no search runs " + no_search);
}

std::string ExplainMissedGoal(const FactoryRequest& request, int period,
                              const std::string& no_search) {
  constexpr int kShortestPeriod = 4;
  if (request.goal == FactoryGoal::kSuccess && request.rules.tiles == TileKind::kGuided) {
    return "--optimize success had no effect, since it is for --tiles free";
  }
  if (request.goal == FactoryGoal::kRate && period <= kShortestPeriod &&
      request.rules.tiles == TileKind::kFree)
    return "";
  if (request.goal && !no_search.empty()) {
    return "--optimize had no effect, since no search runs " + no_search;
  }
  if (request.goal != FactoryGoal::kRate || period <= kShortestPeriod) return "";
  return fmt::format("no factory with period {} was found; a higher --effort may find one",
                     kShortestPeriod);
}

Factory PlanComb(const Shape& bar, const FactoryRequest& request) {
  const FactoryRules& rules = request.rules;
  const FactoryLayout comb =
      LayOutComb(bar, std::max(MagnetSpacing(request.setup), rules.spacing), rules.wall_cells);
  const std::string no_search = "for bare magnets";
  if (!FitsAPlan(comb.Bounds().Grown(1))) throw InputError(ExplainTooLarge());
  if (RankOfBoard(comb.Bounds(), {request.fit}).excess > 0) {
    throw NoPlanError(ExplainMisfit(comb, request, request.fit.value(), no_search));
  }
  Factory factory{.plan = CarvePlan(comb, bar, rules),
                  .first_delivery = comb.first_delivery,
                  .period = comb.period(),
                  .missed_goal = ExplainMissedGoal(request, comb.period(), no_search)};
  if (!PassesSimulation(factory.plan, comb.first_delivery)) throw NoPlanError(kOwnFault);
  return factory;
}

Decomposition TakeApart(const Shape& shape, const FactoryRequest& request) {
  const Bonding bonding = request.rules.bonding;
  const bool sequential = request.strategy == FactoryStrategy::kSequential;
  Decomposed decomposed =
      sequential ? DecomposeTileByTile(shape, bonding) : Decompose(shape, bonding, request.cuts);
  if (decomposed.tree) return std::move(*decomposed.tree);
  const bool restricted = sequential || request.cuts == CutStyle::kStraight;
  throw NoPlanError(ExplainRefusal(shape, decomposed) +
                    (restricted && !decomposed.impossible
                         ? "\nOr plan without --strategy sequential and --cuts straight."
                         : ""));
}

// Thick walls and narrow hoppers are given up where they would pass the limits of a plan.
std::optional<FactoryLayout> LayOutAnyStages(const Decomposition& tree, const FactoryRules& rules,
                                             const StagingAims& aims) {
  std::optional<FactoryLayout> staged = LayOutStages(tree, rules, aims);
  if (!staged && (rules.wall_cells > 1 || rules.tiles != TileKind::kGuided)) {
    staged = LayOutStages(tree, {rules.copies, rules.bonding, rules.spacing}, aims);
  }
  return staged;
}

// The meander is for free tiles, and is neither the smallest layout nor the soonest.
bool MayMeander(const FactoryRequest& request) {
  return request.rules.tiles == TileKind::kFree && request.goal != FactoryGoal::kArea &&
         request.goal != FactoryGoal::kFirst && request.strategy == FactoryStrategy::kStaged;
}

// The layout that needs no search.
FactoryLayout Construct(const Shape& shape, const Decomposition& tree,
                        const FactoryRequest& request, int bound_on_delivery) {
  const bool smallest = request.goal == FactoryGoal::kArea;
  const BoardLimits limits{request.fit, smallest ? std::nullopt : request.workspace};
  const auto rank = [&](const FactoryLayout& layout) {
    const BoardRank board = RankOfBoard(layout.Bounds(), limits);
    return std::tuple(board.excess, board.overhang > 0, layout.weak_stops);
  };
  std::optional<FactoryLayout> best;
  if (MayMeander(request)) {
    const TrialSetup& setup = request.setup;
    best = LayOutMeander(shape, request.rules,
                         {limits, bound_on_delivery,
                          setup.physics.convergence_deg_per_mm * kDegree_rad * setup.tile_mm});
  }
  std::optional<FactoryLayout> staged = LayOutAnyStages(
      tree, request.rules, {limits, request.rules.tiles == TileKind::kFree && !smallest});
  if (staged && best && rank(*staged) < rank(*best)) {
    // Its own count is an estimate.
    staged->weak_stops =
        CountWeakStops(CarvePlan(*staged, shape, request.rules), staged->first_delivery);
  }
  if (staged && (!best || rank(*staged) < rank(*best))) best = std::move(staged);
  if (!best) throw InputError(ExplainTooLarge());
  return std::move(*best);
}

// Without its thin walls and its small islands, as far as it works without them.
std::optional<Plan> CarveAndVerify(const FactoryLayout& layout, const Shape& shape,
                                   const FactoryRules& rules) {
  int wall_cells = rules.wall_cells;
  int least_island_cells = rules.least_island_cells;
  for (;;) {
    Plan plan = CarvePlan(layout, shape, rules);
    const bool had_thin_walls = OpenThinWalls(plan.board, wall_cells);
    const bool had_small_islands = OpenSmallIslands(plan.board, least_island_cells);
    if (PassesSimulation(plan, layout.first_delivery)) return plan;
    if (!had_thin_walls && !had_small_islands) return std::nullopt;
    if (!had_small_islands) wall_cells = 1;
    least_island_cells = 0;
  }
}

}  // namespace

MoveBounds BoundsOnMoves(const Shape& shape, const Decomposition& tree) {
  if (FindMonotoneCuts(shape)) return {.first_delivery = 6 + 5 * tree.depth(), .period = 5};
  return {.first_delivery = 6 * (tree.depth() + 1), .period = 6};
}

Factory PlanFactory(const Shape& shape, const FactoryRequest& request) {
  const FactoryRules& rules = request.rules;
  if (rules.tiles == TileKind::kMagnets) CheckMagnets(shape, rules);
  CheckFactoryRequest(shape, request);
  if (rules.tiles == TileKind::kMagnets) return PlanComb(shape, request);
  const Decomposition tree = TakeApart(shape, request);
  const std::string no_search = WhyNoSearch(shape, request);
  const int bound = BoundsOnMoves(shape, tree).first_delivery;
  for (const FactoryLayout& layout :
       ChooseLayouts(shape, request, Construct(shape, tree, request, bound), bound)) {
    if (RankOfBoard(layout.Bounds(), {request.fit}).excess > 0) {
      throw NoPlanError(ExplainMisfit(layout, request, request.fit.value(), no_search));
    }
    std::optional<Plan> plan = CarveAndVerify(layout, shape, rules);
    if (!plan) continue;
    const bool may_topple = layout.is_constructed && rules.tiles == TileKind::kFree;
    const int weak_stops = may_topple ? CountWeakStops(*plan, layout.first_delivery) : 0;
    return {.plan = std::move(*plan),
            .first_delivery = layout.first_delivery,
            .period = layout.period(),
            .tree_depth = tree.depth(),
            .missed_goal = ExplainMissedGoal(request, layout.period(), no_search),
            .weak_stops = weak_stops};
  }
  throw NoPlanError(kOwnFault);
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
