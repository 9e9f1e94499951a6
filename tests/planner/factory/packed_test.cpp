// The search for small factories, on its own: the planner would pass over a wrong one in silence.
#include <gtest/gtest.h>

#include "planner/factory/packed/packed_layout.hpp"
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

}  // namespace
}  // namespace tiltd
