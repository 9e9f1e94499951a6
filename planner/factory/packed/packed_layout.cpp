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

std::vector<DeliverySchedule> ListSchedules(JoinCatalog& catalog, const PackingRequest& request) {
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

// To rule out a soon delivery by all cuts can take very long, so a few even cuts are tried first.
// The routing then gets as many cuts as there was time for.
std::vector<DeliverySchedule> FindSchedules(JoinCatalog& catalog, const PackingRequest& request,
                                            const WorkBudget& budget) {
  constexpr double kShareToFindAny = 0.5;
  constexpr double kShareToFindSooner = 0.15;
  std::vector<DeliverySchedule> schedules;
  const auto reserve = [&] {
    const double share = schedules.empty() ? kShareToFindAny : kShareToFindSooner;
    return static_cast<std::int64_t>((1 - share) * request.work);
  };
  int affordable_cuts = 1;
  for (int cuts = 1; cuts <= JoinCatalog::kMostCuts; cuts *= 2) {
    catalog.Reconsider(cuts, reserve());
    schedules = ListSchedules(catalog, request);
    if (budget.left() <= reserve()) break;
    affordable_cuts = cuts;
  }
  catalog.Reconsider(affordable_cuts, 0);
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
  constexpr double kAreaOverTheBest = 1.5;
  constexpr int kFailuresInABriefShrink = 3;
  constexpr int kAnyNumberOfFailures = std::numeric_limits<int>::max();
  WorkBudget budget(request.work);
  JoinCatalog catalog(shape, request.rules.bonding, budget);
  const std::vector<DeliverySchedule> schedules = FindSchedules(catalog, request, budget);
  if (schedules.empty()) return std::nullopt;

  Random random(request.seed);
  const BoardLimits limits{request.fit, request.workspace};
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
    packer.Shrink(kFailuresInABriefShrink, limits);
    if (!best || rank(tree) < rank(*best)) best = tree;
    area = kAreaOverTheBest * BoardArea(best->Bounds());
  }
  if (!best) return std::nullopt;
  Packer(*best, catalog, random).Shrink(kAnyNumberOfFailures, limits);
  request.on_work(told);
  return best->Layout();
}

}  // namespace tiltd
