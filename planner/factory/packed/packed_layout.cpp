// Factories are grown backwards from the outlet and shrunk briefly, each with its own cycle and
// joins. The rest of the work goes into the best of them.
#include "planner/factory/packed/packed_layout.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "planner/factory/packed/packer.hpp"

namespace tiltd {
namespace {

struct DeliverySchedule {
  TurningCycle cycle;
  int first_delivery;
};

std::vector<DeliverySchedule> FindSchedules(JoinCatalog& catalog, const PackingRequest& request) {
  constexpr int kSoonestDelivery = 2;  // A lone tile leaves its hopper, and then the board.
  std::vector<DeliverySchedule> schedules;
  int last = std::min(request.latest_delivery, JoinCatalog::kLastStep);
  for (int delivery = kSoonestDelivery; delivery <= last; ++delivery) {
    for (int number = 0; number < TurningCycle::kCount; ++number) {
      if (!catalog.CanBeReady(JoinCatalog::kWholeShape, {number}, delivery - 1)) continue;
      schedules.push_back({{number}, delivery});
      last = std::min(last, delivery + request.moves_to_spare);
    }
  }
  return schedules;
}

CellBox StartingRegion(const Shape& shape, double area, std::optional<Cell> fit) {
  constexpr double kMostAspect = 16;
  const double aspect = fit ? std::clamp(1.0 * fit->x / fit->y, 1 / kMostAspect, kMostAspect) : 1;
  return {{},
          {static_cast<int>(std::sqrt(area * aspect)) + shape.width,
           static_cast<int>(std::sqrt(area / aspect)) + shape.height}};
}

}  // namespace

std::optional<FactoryLayout> PackFactory(const Shape& shape, const PackingRequest& request) {
  constexpr double kShareForTheBest = 0.4;
  constexpr double kAreaOverTheBest = 1.3;
  constexpr int kFailuresInABriefShrink = 5;
  constexpr int kAnyNumberOfFailures = std::numeric_limits<int>::max();
  const std::int64_t catalog_work = std::max(request.work / 3, kDefaultWorkPerTile);
  WorkBudget catalog_budget(catalog_work);
  JoinCatalog catalog(shape, request.rules.bonding, catalog_budget);
  const std::vector<DeliverySchedule> schedules = FindSchedules(catalog, request);
  if (schedules.empty()) return std::nullopt;

  // What the catalog took comes off the rest, so that a hard shape takes no longer than others.
  WorkBudget budget(
      std::max(request.work / 2, request.work - (catalog_work - catalog_budget.left())));
  Random random(request.seed);
  const auto rank = [&](const RouteTree& tree) {
    return RankOfBoard(tree.Bounds(), {request.fit});
  };
  std::optional<RouteTree> best;
  auto area = static_cast<double>(request.starting_area);
  std::int64_t told = request.work;
  while (budget.left() > (best ? kShareForTheBest * request.work : 0)) {
    request.on_work(std::exchange(told, budget.left()) - budget.left());
    const auto [cycle, first_delivery] = schedules[random.Next() % schedules.size()];
    RouteTree tree(catalog, request.rules, cycle, first_delivery,
                   StartingRegion(shape, area, request.fit), budget);
    Packer packer(tree, catalog, random);
    if (!packer.Grow()) continue;
    packer.Shrink(kFailuresInABriefShrink, request.fit);
    if (!best || rank(tree) < rank(*best)) best = tree;
    area = kAreaOverTheBest * BoardArea(best->Bounds());
  }
  if (!best) return std::nullopt;
  Packer(*best, catalog, random).Shrink(kAnyNumberOfFailures, request.fit);
  request.on_work(told);
  return best->Layout();
}

}  // namespace tiltd
