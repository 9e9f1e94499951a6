#include "planner/factory/factory.hpp"

#include <fmt/core.h>

#include "planner/cuts/tile_by_tile.hpp"
#include "planner/cuts/tree_building.hpp"
#include "planner/factory/staged/staged_layout.hpp"
#include "planner/model/errors.hpp"
#include "planner/model/outcome.hpp"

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
        "the shape has {} tiles, and the limit for a {} plan is {}; plan it in smaller parts", tiles,
        kStrategyNames[static_cast<int>(request.strategy)], most_tiles));
  }
  const int most_copies = static_cast<int>(std::sqrt(kMaxTilesTimesCopiesSquared / tiles));
  if (rules.copies > most_copies) {
    throw InputError(
        fmt::format("the limit for a shape of {} tiles is {} copies, since every plan is simulated "
                    "to its end; lower --copies, and refill the hoppers between runs",
                    tiles, most_copies));
  }
}

// Returns the number of runs at random speeds.
int VerifyFactory(Plan& plan, const FactoryLayout& layout) {
  constexpr std::int64_t kTimingTileMoves = 100'000;
  constexpr int kFullPipelineCycles = 12;
  std::vector<int> expected;
  for (int copy = 0; copy < plan.copies; ++copy) {
    expected.push_back(layout.first_delivery + copy * layout.period());
  }
  const Outcome outcome = Simulate(plan);
  // Once the pipeline is full every cycle is like the last, so a long plan's start stands for it.
  const int steps = plan.steps;
  plan.steps = std::min(steps, layout.first_delivery + kFullPipelineCycles * layout.period());
  const int runs = static_cast<int>(
      std::clamp<std::int64_t>(kTimingTileMoves / (plan.steps * std::ssize(plan.board.tiles)), 1, 4));
  const bool sound = outcome.success && outcome.deliveries == expected && outcome.tiles.empty() &&
                     IsTimingSafe(plan, runs);
  plan.steps = steps;
  if (!sound) {
    throw NoPlanError(
        "none found: the factory failed its own simulation, which is a fault in tiltd; please "
        "report it with this shape");
  }
  return runs;
}

}  // namespace

MoveBounds BoundsOnMoves(const Shape& shape, const Decomposition& tree) {
  if (FindMonotoneCuts(shape)) return {6 + 5 * tree.depth(), 5};
  return {6 * (tree.depth() + 1), 6};
}

Factory PlanFactory(const Shape& shape, const FactoryRequest& request) {
  CheckFactoryRequest(shape, request);
  const FactoryRules& rules = request.rules;
  const Decomposed decomposed = request.strategy == FactoryStrategy::kSequential
                                    ? DecomposeTileByTile(shape, rules.bonding)
                                    : Decompose(shape, rules.bonding, request.cuts);
  if (!decomposed.tree) throw NoPlanError(ExplainRefusal(shape, decomposed));
  const std::optional<FactoryLayout> layout = LayOutStages(*decomposed.tree, rules, request.fit);
  if (!layout) throw InputError("too large");
  Factory factory{CarvePlan(*layout, shape, rules), layout->first_delivery, layout->period(),
                  decomposed.tree->depth()};
  factory.timing_runs = VerifyFactory(factory.plan, *layout);
  return factory;
}

std::string ExplainRefusal(const Shape& shape, const Decomposed& failure) {
  constexpr int kLargestDrawnSide = 200;
  std::string text = failure.impossible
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
