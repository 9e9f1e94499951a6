// The layout that is constructed for free tiles, against the staged one. With TILTD_SOAK=1 every
// row is whole.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "planner/factory/staged/staged_layout.hpp"
#include "planner/factory/stop_rule.hpp"
#include "planner/files/cutter/thin_walls.hpp"
#include "planner/physics/prediction.hpp"
#include "tests/bench/table.hpp"
#include "tests/planner/factory/usual_request.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {
namespace {

struct ConstructedTally {
  int weak_stops = 0;
  int all_carried = 0;  // Plans.
  int succeeded = 0;

  void Add(const Plan& plan, int first_delivery, int trials) {
    constexpr std::uint64_t kSeed = 4711;
    const int weak = CountWeakStops(plan, first_delivery);
    weak_stops += weak;
    all_carried += weak == 0 ? 1 : 0;
    const TrialSetup setup{.kind = TileKind::kFree};
    // A maze that does not fit between the coils counts as failing.
    if (trials == 0 || WhyUnpredictable(plan, setup)) return;
    succeeded += Predict(plan, setup, trials, kSeed).succeeded;
  }
};

void CompareWithStaged(const std::string& which, const std::vector<Shape>& shapes, int trials) {
  FactoryRequest request = UsualRequest();
  request.effort = 0;
  ConstructedTally now;
  ConstructedTally staged;
  for (const Shape& shape : shapes) {
    const Factory factory = PlanFactory(shape, request);
    now.Add(factory.plan, factory.first_delivery, trials);
    const FactoryLayout layout =
        LayOutStages(Decompose(shape, Bonding::kUnlike).tree.value(), request.rules,
                     {{.workspace = request.workspace}, true})
            .value();
    Plan plan = CarvePlan(layout, shape, request.rules);
    OpenThinWalls(plan.board, request.rules.wall_cells);
    staged.Add(plan, layout.first_delivery, trials);
  }
  const double count = static_cast<double>(shapes.size());
  const auto text = [&](const ConstructedTally& tally) {
    return fmt::format("{} with no weak stop, mean {:.2f}", tally.all_carried,
                       tally.weak_stops / count) +
           (trials == 0 ? ""
                        : fmt::format(", {:.0f}% succeed", 100 * tally.succeeded / count / trials));
  };
  ReportRow({"Free tiles with `--effort 0`, " + which + (trials > 0 ? " (simulated)" : ""),
             "no weak stop",
             fmt::format("of {} shapes, {}; staged: {}", shapes.size(), text(now), text(staged)),
             now.weak_stops == 0});
}

template <class Make>
std::vector<Shape> SeededShapes(int count, Make make) {
  Random random(1540);
  std::vector<Shape> shapes;
  shapes.reserve(count);
  for (int index = 0; index < count; ++index) shapes.push_back(make(random, index));
  return shapes;
}

void FreeWithoutSearch(benchmark::State& state) {
  const int trials = SampleSize(5, 10);
  const int few = SampleSize(12, 30);
  while (state.KeepRunning()) {
    CompareWithStaged("up to 6 tiles", SmallPolyominoes(SampleSize(100, 307)), trials);
    CompareWithStaged("7 to 14 tiles", MiddlingShapes(SampleSize(24, 48)), trials);
    CompareWithStaged("15 to 40 tiles",
                      SeededShapes(few,
                                   [](Random& random, int index) {
                                     const int tiles = random.Between(15, 40);
                                     return index % 2 == 0 ? RandomBlob(random, tiles)
                                                           : RandomMonotoneShape(random, tiles, 5);
                                   }),
                      2);
    CompareWithStaged(
        "convex, up to 400 tiles",
        SeededShapes(few, [](Random& random, int) { return RandomConvexShape(random, 400); }), 0);
    CompareWithStaged(
        "monotone, 300 tiles",
        SeededShapes(few, [](Random& random, int) { return RandomMonotoneShape(random, 300, 5); }),
        0);
    CompareWithStaged(
        "not monotone, 300 tiles",
        SeededShapes(few / 3, [](Random& random, int) { return RandomBlob(random, 300); }), 0);
  }
}
BENCHMARK(FreeWithoutSearch)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
