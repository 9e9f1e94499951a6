// The search for small factories, on its own: the planner would pass over a wrong one in silence.
#include <gtest/gtest.h>

#include "planner/factory/packed/hopper.hpp"
#include "planner/factory/packed/min_cut.hpp"
#include "planner/factory/packed/packed_layout.hpp"
#include "planner/factory/trial_race.hpp"
#include "tests/planner/factory/factory_checks.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

testing::AssertionResult PacksSoundly(const Shape& shape, const FactoryRules& rules,
                                      std::int64_t work_per_tile, int seed) {
  constexpr int kLatestDelivery = 40;
  const std::int64_t tiles = std::ssize(shape.cells);
  const std::int64_t room = tiles * (60 * rules.spacing * rules.spacing + 3 * rules.copies);
  PackingRequest request{.rules = rules,
                         .latest_delivery = kLatestDelivery,
                         .moves_to_spare = seed % 4,
                         .starting_area = room,
                         .work = tiles * work_per_tile,
                         .seed = static_cast<std::uint64_t>(seed)};
  // A brief search keeps the test quick, and grows up to the default effort where it must.
  std::optional<FactoryLayout> layout;
  for (; !layout && request.work <= tiles * kDefaultWorkPerTile; request.work *= 2) {
    layout = PackFactory(shape, request);
  }
  if (!layout) return testing::AssertionFailure() << RowsOf(shape) << " got no factory";
  const Factory factory{CarvePlan(*layout, shape, rules), layout->first_delivery, 4};
  const testing::AssertionResult delivers = DeliversAsPromised(shape, factory);
  return delivers ? KeepsPartsApart(factory.plan, rules.spacing) << " for " << RowsOf(shape)
                  : delivers;
}

TEST(PackedFactory, ReachesPeriodFourOnEverySmallPolyomino) {
  int seed = 0;
  for (int tiles = 1; tiles <= SampleSize(7, 8); ++tiles) {
    for (const Shape& shape : AllPolyominoes(tiles)) {
      ASSERT_TRUE(PacksSoundly(shape, {3}, kDefaultWorkPerTile / 64, ++seed));
    }
  }
}

TEST(PackedFactory, DeliversAndKeepsPartsApartForAnyCopiesBondingAndSpacing) {
  for (int seed = 0; seed < SampleSize(60, 1'000); ++seed) {
    Random random(seed);
    const int tiles = random.Between(2, 24);
    const Shape shape =
        seed % 2 == 0 ? RandomBlob(random, tiles) : RandomMonotoneShape(random, tiles, 4);
    FactoryRules rules{random.Between(1, tiles < 8 ? 30 : 8), Bonding::kUnlike,
                       seed % 5 < 3 ? 1 : seed % 5 - 1};
    if (seed % 3 == 0) rules = {1, Bonding::kAny, rules.spacing};
    ASSERT_TRUE(PacksSoundly(shape, rules, kDefaultWorkPerTile / 8, seed)) << "seed " << seed;
  }
}

// To prove the soonest delivery of such a shape takes far more work than the whole search has.
TEST(PackedFactory, PacksLargeBranchingShapes) {
  constexpr int kTiles = 90;
  for (int seed = 0; seed < SampleSize(3, 30); ++seed) {
    Random random(seed);
    const Shape shape = RandomBranchingShape(random, kTiles);
    if (!Decompose(shape, Bonding::kUnlike, CutStyle::kStraight).tree) continue;
    EXPECT_EQ(PlanFactory(shape, {.rules = {2}}).period, 4) << RowsOf(shape);
  }
}

TEST(PackedFactory, OverhangsANarrowWorkspaceFarLessIfItIsToldOfIt) {
  const Shape ring = ShapeFromRows("###/#.#/###");
  const Cell workspace{17, 40};
  const auto total_overhang = [&](std::optional<Cell> told) {
    PackingRequest request{.rules = {12},
                           .latest_delivery = 12,
                           .moves_to_spare = 1,
                           .workspace = told,
                           .starting_area = 700,
                           .work = 4 * kDefaultWorkPerTile};
    int total = 0;
    for (request.seed = 0; request.seed < 12; ++request.seed) {
      const CellBox bounds = PackFactory(ring, request).value().Bounds();
      total += RankOfBoard(bounds, {.workspace = workspace}).overhang;
    }
    return total;
  };
  EXPECT_LT(2 * total_overhang(workspace), total_overhang(std::nullopt));
}

// Some hoppers that work on the grid, such as those with rows behind the column, jam real tiles.
TEST(PackedFactory, HasHoppersThatFeedGuidedTilesInThePhysicalModel) {
  constexpr int kTrials = 4;
  for (const char* rows : {"####", "##./.##", "###/#..", "###/.#."}) {
    const Plan plan = PlanFactory(ShapeFromRows(rows), {.rules = {12}}).plan;
    EXPECT_EQ(PlayTrials(plan, {.kind = TileKind::kGuided}, kTrials, kTrials).failures, 0) << rows;
  }
}

TEST(HopperFitter, KeepsClearOfObstaclesAndLetsOutOneTileInEachCycle) {
  const Shape tile = RectangleShape(1, 1);
  const CellBox region{{0, -12}, {8, 0}};
  const CellBox way_out{{0, 0}, {2, 0}};
  int ragged = 0;
  for (int seed = 0; seed < SampleSize(500, 10'000); ++seed) {
    Random random(seed);
    WorkBudget budget(0);
    Floor floor(region, 1, budget);
    ForEachCell(region, [&](Cell cell) {
      if (cell.x != 0 && random.Chance(0.25)) floor.Add({cell, cell}, kWallUse);
    });
    const int cells = random.Between(1, 30);
    const std::optional<Hopper> hopper =
        HopperFitter(floor, random).Fit({{0, 0}, Move::kRight, Move::kUp, cells});
    if (!hopper) continue;
    FactoryLayout layout{.swept = {way_out},
                         .outlet = {way_out.max, way_out.max},
                         .cycle = {Move::kRight, Move::kUp, Move::kLeft, Move::kDown},
                         .first_delivery = 1};
    for (const CellBox& box : hopper->Boxes()) {
      ASSERT_TRUE(floor.IsClear(box, kWallUse)) << "seed " << seed;
      layout.swept.push_back(box);
      layout.stock.push_back({box, Colour::kRed});
    }
    const Factory factory{CarvePlan(layout, tile, {cells}), 1, 4};
    ASSERT_EQ(std::ssize(factory.plan.board.tiles), cells) << "seed " << seed;
    ASSERT_TRUE(DeliversAsPromised(tile, factory)) << "seed " << seed;
    ragged += hopper->count > 3 ? 1 : 0;
  }
  EXPECT_GT(ragged, 50);
}

TEST(MinCut, CostsAsLittleAsTheBestOfAllCuts) {
  constexpr int kNodes = 8;
  for (int seed = 0; seed < SampleSize(300, 5'000); ++seed) {
    Random random(seed);
    std::vector<std::array<int, 3>> edges(random.Between(0, 30));
    for (auto& edge : edges) {
      edge = {random.Between(0, kNodes - 1), random.Between(0, kNodes - 1), random.Between(1, 9)};
    }
    const auto cost_of = [&](auto is_on_source_side) {
      int sum = 0;
      for (const auto& [from, to, cost] : edges) {
        sum += is_on_source_side(from) && !is_on_source_side(to) ? cost : 0;
      }
      return sum;
    };
    int least = MinCut::kUncuttable;
    // Every set of nodes that has the source, which is bit 0, and not the sink, which is bit 1.
    for (int set = 1; set < 1 << kNodes; set += 4) {
      least = std::min(least, cost_of([&](int node) { return (set >> node & 1) != 0; }));
    }
    WorkBudget budget(0);
    MinCut cut(budget);
    for (int node = MinCut::kSink + 1; node < kNodes; ++node) cut.AddNode();
    for (const auto& [from, to, cost] : edges) cut.AddEdge(from, to, cost);
    ASSERT_FALSE(MinCut(cut).CostsAtMost(least - 1)) << "seed " << seed;
    ASSERT_TRUE(cut.CostsAtMost(least)) << "seed " << seed;
    ASSERT_EQ(cost_of([&](int node) { return cut.IsOnSourceSide(node); }), least);
  }
}

}  // namespace
}  // namespace tiltd
