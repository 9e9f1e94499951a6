#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

Outcome PlayFrom(Simulator simulator, const Plan& plan, std::optional<Random> random) {
  Outcome outcome;
  for (int step = 1; step <= plan.steps; ++step) {
    const Move move = plan.MoveAt(step);
    for (const Part& part :
         random ? simulator.StepAtRandomSpeeds(move, *random) : simulator.Step(move)) {
      if (IsGoodDelivery(plan, part)) {
        outcome.deliveries.push_back(step);
      } else {
        ++outcome.wrong_deliveries;
      }
    }
  }
  outcome.success =
      Succeeds(plan, static_cast<int>(outcome.deliveries.size()), outcome.wrong_deliveries);
  outcome.tiles = simulator.Tiles();
  return outcome;
}

}  // namespace

Shape ShapeOf(const Part& part) {
  std::vector<Cell> cells;
  cells.reserve(part.size());
  for (const Tile& tile : part) cells.push_back(tile.cell);
  return MakeShape(std::move(cells));
}

bool IsGoodDelivery(const Plan& plan, const Part& part) {
  return !plan.target || ShapeOf(part) == *plan.target;
}

bool Succeeds(const Plan& plan, int good_deliveries, int wrong_deliveries) {
  return !plan.target || (good_deliveries == plan.copies && wrong_deliveries == 0);
}

Outcome Simulate(const Plan& plan, std::optional<std::uint64_t> speed_seed) {
  return PlayFrom(Simulator(plan.board, plan.bonding), plan,
                  speed_seed ? std::optional(Random(*speed_seed)) : std::nullopt);
}

bool IsTimingSafe(const Plan& plan, int runs, std::uint64_t seed) {
  const Simulator start(plan.board, plan.bonding);
  const Outcome lock_step = PlayFrom(start, plan, std::nullopt);
  for (int run = 0; run < runs; ++run) {
    if (PlayFrom(start, plan, Random(seed, run)) != lock_step) return false;
  }
  return true;
}

}  // namespace tiltd
