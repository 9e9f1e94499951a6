// How long a prediction takes, and how that grows with the tiles.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "planner/factory/factory.hpp"
#include "planner/physics/prediction.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

void PredictEightTiles(benchmark::State& state) {
  const Plan plan = PlanFactory(ShapeFromRows(".##./####/.##."), {.rules = {.copies = 4}}).plan;
  double seconds = 0;
  while (state.KeepRunning()) {
    seconds = BestSeconds(3, [&] { benchmark::DoNotOptimize(Predict(plan, {}, 20)); });
  }
  ReportRow({"Checking 4 copies of 8 free tiles, 20 trials", "2 s",
             fmt::format("{:.2f} s", seconds), seconds <= 2});
}
BENCHMARK(PredictEightTiles)->Iterations(1)->Unit(benchmark::kSecond);

// Like rooms in a row, each with tiles that run to and fro.
Plan RowOfRooms(int rooms) {
  constexpr int kRoomSide = 20;
  constexpr int kTilePitch = 9;
  Plan plan{.bonding = Bonding::kAny, .moves = {kAllMoves.begin(), kAllMoves.end()}, .steps = 8};
  plan.board = MakeBoard(rooms * (kRoomSide + kTilePitch), kRoomSide, Ground::kWall);
  for (int room = 0; room < rooms; ++room) {
    for (int y = 0; y < kRoomSide; ++y) {
      for (int x = 0; x < kRoomSide; ++x) {
        const Cell cell{room * (kRoomSide + kTilePitch) + x, y};
        plan.board.Set(cell, Ground::kFree);
        if (x == y && x % kTilePitch == 0) plan.board.tiles.push_back({cell});
      }
    }
  }
  return plan;
}

void MoveTenTimesTheTiles(benchmark::State& state, TileKind kind) {
  const auto seconds = [&](int rooms) {
    const Plan plan = RowOfRooms(rooms);
    const TrialPlayer player(plan, {.kind = kind, .physics = {.uniform_pull = true}});
    return BestSeconds(3, [&] { benchmark::DoNotOptimize(player.Play(1, 0)); });
  };
  double ratio = 0;
  while (state.KeepRunning()) ratio = seconds(100) / seconds(10);
  ReportRow({fmt::format("A physical move with 300 tiles against 30 ({})", Word(kind)), "15x",
             fmt::format("{:.1f}x", ratio), ratio <= 15});
}
BENCHMARK_CAPTURE(MoveTenTimesTheTiles, free, TileKind::kFree)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(MoveTenTimesTheTiles, magnets, TileKind::kMagnets)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace tiltd
