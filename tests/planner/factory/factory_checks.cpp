#include "tests/planner/factory/factory_checks.hpp"

#include <map>

#include "planner/analysis/shape_analysis.hpp"
#include "planner/base/disjoint_sets.hpp"
#include "planner/model/neighbours.hpp"
#include "planner/model/outcome.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

struct Journey {
  Cell from;
  Cell to;
};

// Tiles keep their order within a lane, which pairs each with where it went.
std::vector<Journey> JourneysOf(Simulator& simulator, Move move) {
  std::vector<Tile> before = simulator.Tiles();
  std::vector<Tile> after;
  for (const Part& part : simulator.Step(move)) after.insert(after.end(), part.begin(), part.end());
  for (const Tile& tile : simulator.Tiles()) after.push_back(tile);
  const Symmetry lanes{.transpose = !IsHorizontal(move)};
  const auto by_lane = [&](const Tile& a, const Tile& b) { return lanes(a.cell) < lanes(b.cell); };
  std::sort(before.begin(), before.end(), by_lane);
  std::sort(after.begin(), after.end(), by_lane);
  std::vector<Journey> journeys;
  for (std::size_t tile = 0; tile < before.size(); ++tile) {
    journeys.push_back({before[tile].cell, after[tile].cell});
  }
  std::sort(journeys.begin(), journeys.end(),
            [](const Journey& a, const Journey& b) { return a.to < b.to; });
  return journeys;
}

// Per cell that holds a tile at the start, a number for its hopper.
std::map<Cell, int> HoppersOf(const Board& board) {
  const int count = static_cast<int>(board.tiles.size());
  DisjointSets sets(count);
  ForEachTouchingPair(
      count, [&](int tile) { return board.tiles[tile].cell; },
      [&](int a, int b) { sets.Join(a, b); });
  std::map<Cell, int> hoppers;
  for (int tile = 0; tile < count; ++tile) hoppers[board.tiles[tile].cell] = sets.Find(tile);
  // A gate that starts empty belongs to its hopper too.
  for (int tile = 0; tile < count; ++tile) {
    for (const Move move : kAllMoves) {
      hoppers.emplace(board.tiles[tile].cell + Offset(move), sets.Find(tile));
    }
  }
  return hoppers;
}

}  // namespace

testing::AssertionResult DeliversAsPromised(const Shape& shape, const Factory& factory) {
  const Plan& plan = factory.plan;
  Outcome promised{.success = true};
  for (int copy = 0; copy < plan.copies; ++copy) {
    promised.deliveries.push_back(factory.first_delivery + copy * factory.period);
  }
  if (plan.target == shape && Simulate(plan) == promised && Simulate(plan, 2024) == promised) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << RowsOf(shape) << " is not delivered as promised";
}

testing::AssertionResult KeepsThePaperBounds(const Shape& shape, const Factory& factory) {
  const ShapeAnalysis analysis = AnalyzeShape(shape);
  MoveBounds bounds{7 * (1 + std::min<int>(std::ssize(analysis.reflex_tiles), factory.tree_depth)),
                    7};
  if (const auto& cuts = analysis.column_cuts ? analysis.column_cuts : analysis.row_cuts) {
    bounds = {6 + 5 * static_cast<int>(std::ceil(std::log2(1 + cuts->size()))), 5};
  }
  if (factory.first_delivery <= bounds.first_delivery && factory.period <= bounds.period) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << RowsOf(shape) << " comes on move " << factory.first_delivery
                                     << " with period " << factory.period;
}

testing::AssertionResult PlansWithinBounds(const Shape& shape, const FactoryRequest& request) {
  try {
    const Factory factory = PlanFactory(shape, request);
    const testing::AssertionResult delivers = DeliversAsPromised(shape, factory);
    return delivers ? KeepsThePaperBounds(shape, factory) : delivers;
  } catch (const std::exception& error) {
    return testing::AssertionFailure() << RowsOf(shape) << ": " << error.what();
  }
}

testing::AssertionResult KeepsPartsApart(const Plan& plan, int spacing) {
  const std::map<Cell, int> hoppers = HoppersOf(plan.board);
  const auto hopper = [&](Cell cell) { return hoppers.contains(cell) ? hoppers.at(cell) : -1; };
  Simulator simulator(plan.board, plan.bonding);
  for (int step = 1; step <= plan.steps; ++step) {
    const std::vector<Journey> journeys = JourneysOf(simulator, plan.MoveAt(step));
    const int count = static_cast<int>(journeys.size());
    DisjointSets parts(count);
    ForEachTouchingPair(
        count, [&](int tile) { return journeys[tile].to; },
        [&](int a, int b) { parts.Join(a, b); });
    for (int a = 0; a < count; ++a) {
      const CellBox way = BoxBetween(journeys[a].from, journeys[a].to);
      bool crosses = false;
      ForEachCell(way, [&](Cell cell) { crosses |= plan.board.IsOutlet(cell); });
      if (crosses && !plan.board.IsOutlet(journeys[a].to)) {
        return testing::AssertionFailure() << "step " << step << " crosses the outlet";
      }
      for (int b = 0; b < a; ++b) {
        if (!way.Grown(spacing).Overlaps(BoxBetween(journeys[b].from, journeys[b].to))) continue;
        const int home = hopper(journeys[a].from);
        if (parts.Find(a) == parts.Find(b) || (home >= 0 && home == hopper(journeys[b].from)))
          continue;
        return testing::AssertionFailure()
               << "in step " << step << " parts come close near " << way.min.x << "," << way.min.y;
      }
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace tiltd
