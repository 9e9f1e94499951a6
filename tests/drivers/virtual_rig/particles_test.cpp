#include "drivers/virtual_rig/particles/guided_particles.hpp"

#include <gmock/gmock.h>

#include "planner/files/drawings.hpp"
#include "planner/model/simulator.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"

namespace tiltd {
namespace {

void PullParticles(Particles& particles, Move move, double seconds, double pull_mT_m = 900) {
  for (int tick = 0; tick < std::lround(seconds * 100); ++tick) {
    particles.Advance(0.01, {.centre_mT_m = ToVec2(Offset(move)) * pull_mT_m});
  }
  particles.Advance(0.01, {});
}

TEST(Particles, AtEqualSpeedsRestWhereTheSimulatorSays) {
  for (int seed = 0; seed < SampleSize(600, 20'000); ++seed) {
    Random random(seed);
    const Board board = RandomBoard(random, 12);
    const auto bonding = static_cast<Bonding>(seed % 3);
    GuidedParticles particles(board, bonding, {.speed_spread = 0, .start_delay_s = 0});
    Simulator simulator(board, bonding);
    for (int step = 1; step <= 5; ++step) {
      const Move move = kAllMoves[random.Between(0, 3)];
      PullParticles(particles, move, 0.45);
      simulator.Step(move);
      std::vector<Tile> tiles;
      for (const Particle& particle : particles.truth()) {
        if (!particle.on_board) continue;
        ASSERT_EQ(particle.at, particle.NearestCell() * kUnitsPerCell);
        tiles.push_back({particle.NearestCell(), particle.colour});
      }
      std::sort(tiles.begin(), tiles.end());
      ASSERT_EQ(tiles, simulator.Tiles()) << "seed " << seed << " step " << step;
    }
  }
}

TEST(Particles, SpeedFollowsThePullAboveFriction) {
  const Board board = ParseBoardDrawing("R" + std::string(50, '.'), {});
  for (const auto& [pull_mT_m, cells] : {std::pair{190, 0.0}, {550, 15.0}, {900, 30.0}}) {
    GuidedParticles particles(board, Bonding::kAny, {.speed_spread = 0, .start_delay_s = 0});
    PullParticles(particles, Move::kRight, 1, pull_mT_m);
    EXPECT_NEAR(particles.Poses()[0].x, cells, 0.1) << pull_mT_m << " mT/m";
  }
}

TEST(Particles, ATileStoppedBetweenLanesJams) {
  const Board board = ParseBoardDrawing("R.\n#.", {});
  GuidedParticles particles(board, Bonding::kAny, {.speed_spread = 0, .start_delay_s = 0});
  PullParticles(particles, Move::kRight, 0.02);
  PullParticles(particles, Move::kDown, 1);
  EXPECT_NEAR(particles.Poses()[0].x, 0.6, 0.01);
  EXPECT_EQ(particles.Poses()[0].y, 0);
}

TEST(Particles, ADeliveredPartStaysUntilTheOperatorReloads) {
  for (const bool empties : {true, false}) {
    GuidedParticles particles(ParseBoardDrawing("R.O", {}), Bonding::kAny,
                              {.operator_empties_outlet = empties});
    PullParticles(particles, Move::kRight, 1);
    particles.Advance(10, {});
    EXPECT_EQ(particles.Poses().size(), 1);
    particles.Load(Random(1));
    EXPECT_EQ(particles.Poses().size(), empties ? 1 : 2);
  }
}

TEST(Particles, ADeliveredPartCanBeSetToLeaveAMomentAfterItsPush) {
  GuidedParticles particles(ParseBoardDrawing("R.O", {}), Bonding::kAny,
                            {.outlet_keeps_parts = false});
  PullParticles(particles, Move::kRight, 1);
  EXPECT_EQ(particles.Poses().size(), 1);
  particles.Advance(0.2, {});
  EXPECT_TRUE(particles.Poses().empty());
}

}  // namespace
}  // namespace tiltd
