// Tiles in oil against closed forms, stepped as a rig would step them.
#include "planner/physics/physical_maze.hpp"

#include <gtest/gtest.h>

#include "tests/planner/physics/drawn_plans.hpp"

namespace tiltd {
namespace {

constexpr double kRigStep_s = 1.0 / 240;

PhysicalMaze MazeOf(const std::string& rows, const MazeMaking& making) {
  return {DrawnPlan("moves: r", "", rows).board, making, Random(1)};
}

MazeMaking IdealMaking(TileKind kind) { return {.kind = kind, .physics = IdealPhysics()}; }

void PullFor(PhysicalMaze& maze, Move move, double seconds, double pull_mT_m = 900) {
  static const CoilField coils({}, PhysicsSettings().convergence_deg_per_mm);
  const SixCurrents currents_A = coils.CurrentsToPull(move, pull_mT_m);
  for (int step = 0; step < std::lround(seconds / kRigStep_s); ++step) {
    maze.Advance(kRigStep_s, [&](Vec2 at_mm) { return coils.At(currents_A, at_mm); });
  }
}

// Two cubes head to tail, the first of them stuck. Whether the second comes to it.
bool IsCaptured(MazeMaking making, int distance, double pull_mT_m) {
  making.physics.dipoles = true;
  making.north = Move::kLeft;
  PhysicalMaze maze = MazeOf("R" + std::string(distance - 1, '.') + "R....", making);
  maze.SetStuck(0, true);
  PullFor(maze, Move::kRight, 0.1, pull_mT_m);
  return maze.tiles()[1].at.x < distance - 1e-3;
}

TEST(PhysicalMaze, TwoCubesCaptureEachOtherWithinTheClosedFormsDistance) {
  for (const double tile_mm : {0.5, 2.88}) {
    for (const int distance : {4, 6, 9}) {
      MazeMaking making = IdealMaking(TileKind::kMagnets);
      making.tile_mm = tile_mm;
      const auto balancing_pull_mT_m = [&](double cells) {
        return 3 * 1300 / (2 * std::numbers::pi * tile_mm / 1000 * std::pow(cells, 4));
      };
      EXPECT_TRUE(IsCaptured(making, distance, balancing_pull_mT_m(distance * 1.03)));
      EXPECT_FALSE(IsCaptured(making, distance, balancing_pull_mT_m(distance * 0.97)));
    }
  }
}

TEST(PhysicalMaze, WithTheCoilsOffCubesBeatTheFloorsFrictionFromSixteenCells) {
  MazeMaking making = IdealMaking(TileKind::kMagnets);
  making.physics.friction = 0.3;
  EXPECT_TRUE(IsCaptured(making, 15, 0));
  EXPECT_FALSE(IsCaptured(making, 17, 0));
}

TEST(PhysicalMaze, ABarTipsOnceItsCentrePassesItsSupport) {
  const auto tilt_deg = [](int support) {
    std::string rows = "...RBRBRBRBRBRBRBRBRBRBR...";
    for (int row = 0; row < 5; ++row) {
      rows.insert(0, std::string(27, '.') + "/");
      rows += "/" + std::string(3 + support, '#') + std::string(24 - support, '.');
    }
    MazeMaking making = IdealMaking(TileKind::kFree);
    making.physics.friction = 0.3;
    PhysicalMaze maze = MazeOf(rows, making);
    PullFor(maze, Move::kDown, 3);
    return maze.tiles()[0].angle_rad / kDegree_rad;
  };
  // The centre of these 21 tiles is at 10.5.
  EXPECT_GT(tilt_deg(10), 10);
  EXPECT_NEAR(tilt_deg(11), 0, 0.5);
}

TEST(PhysicalMaze, ATileHasTheSetSpeedAndIsSlowerInANarrowChannel) {
  const auto travel_cells = [](double wall_drag_tiles, double tile_mm, double pull_mT_m) {
    MazeMaking making = IdealMaking(TileKind::kFree);
    making.physics.wall_drag_tiles = wall_drag_tiles;
    making.tile_mm = tile_mm;
    PhysicalMaze maze = MazeOf("R" + std::string(30, '.'), making);
    PullFor(maze, Move::kRight, 0.5, pull_mT_m);
    return maze.tiles()[0].at.x;
  };
  EXPECT_NEAR(travel_cells(0, 0.5, 900), 10, 0.05);
  EXPECT_NEAR(travel_cells(0, 0.5, 90), 1, 0.01);
  EXPECT_NEAR(travel_cells(0, 1, 900), 20, 0.1);
  EXPECT_NEAR(travel_cells(0.2, 0.5, 900), 5, 0.05);
}

TEST(PhysicalMaze, ATileRestsAgainstTheWallThatExportCuts) {
  for (const double clearance_tiles : {0.1, 0.2, 0.6}) {
    MazeMaking making = IdealMaking(TileKind::kFree);
    making.physics.clearance_tiles = clearance_tiles;
    PhysicalMaze maze = MazeOf("R...#.", making);
    PullFor(maze, Move::kRight, 1);
    EXPECT_NEAR(maze.tiles()[0].at.x, 3 + clearance_tiles / 2, 0.01);
  }
}

TEST(PhysicalMaze, FrictionHoldsALandedPartUntilThePullLeansPastItsAngle) {
  const auto slide_cells = [](const std::string& top_row, double askew_deg, int seed) {
    const Plan plan = DrawnPlan("moves: d", "", top_row + "/........./.........");
    PhysicalMaze maze(plan.board, {.physics = {.uniform_pull = true, .askew_deg = askew_deg}},
                      Random(seed));
    PullFor(maze, Move::kDown, 0.5);
    const Vec2 landed = maze.tiles()[0].at;
    PullFor(maze, Move::kDown, 2);
    return Length(maze.tiles()[0].at - landed);
  };
  // A friction of 0.3 holds up to 16.7 degrees.
  for (int seed = 0; seed < 10; ++seed) {
    for (const char* row : {"......R..", ".....RB..", "....RBR.."}) {
      EXPECT_LT(slide_cells(row, 3, seed), 0.01) << row << seed;
      EXPECT_LT(slide_cells(row, 14, seed), 0.01) << row << seed;
      EXPECT_GT(slide_cells(row, 20, seed), 0.5) << row << seed;
    }
  }
}

TEST(PhysicalMaze, AMazeAskewOrOffCentreLeansThePull) {
  const auto lean_deg = [](const PhysicsSettings& physics) {
    PhysicalMaze maze = MazeOf("......./......./...R.../......./.......", {.physics = physics});
    PullFor(maze, Move::kRight, 0.05);
    const Vec2 travel = maze.tiles()[0].at - Vec2{3, 2};
    return std::atan2(travel.y, travel.x) / kDegree_rad;
  };
  EXPECT_NEAR(lean_deg({}), 0, 0.1);
  EXPECT_NEAR(lean_deg({.askew_deg = 3}), 3, 0.1);
  EXPECT_NEAR(lean_deg({.offset_y_mm = 5}), 5 * 0.53, 0.2);
}

TEST(PhysicalMaze, AChainOfMagnetsTurnsWholeToTheField) {
  PhysicalMaze maze = MazeOf("......./......./..RRR../......./......./......./......./.......",
                             {.kind = TileKind::kMagnets, .north = Move::kLeft});
  PullFor(maze, Move::kDown, 0.1);
  for (const TileState& tile : maze.tiles()) {
    EXPECT_EQ(tile.part, 0);
    EXPECT_NEAR(tile.at.x, 3, 0.3);
    EXPECT_GT(std::sin(tile.angle_rad), 0.99);
  }
}

TEST(PhysicalMaze, APartDropsIntoTheWellWhenThePullLetsGo) {
  PhysicalMaze maze = MazeOf("RB..OO/######/RB...O", {});
  PullFor(maze, Move::kRight, 1);
  EXPECT_TRUE(maze.dropped().empty());
  PullFor(maze, Move::kLeft, 1);
  EXPECT_EQ(maze.dropped(), (std::vector<std::vector<int>>{{0, 1}}));
  EXPECT_EQ(maze.tiles()[1].place, TilePlace::kInWell);
  EXPECT_EQ(NearestCell(maze.tiles()[1].at), (Cell{5, 0}));
  EXPECT_EQ(NearestCell(maze.tiles()[3].at), (Cell{1, 2}));
}

TEST(PhysicalMaze, AStuckTileHoldsItsPartUntilItIsFreed) {
  PhysicalMaze maze = MazeOf("R.B....", {});
  maze.SetStuck(1, true);
  PullFor(maze, Move::kRight, 1);
  EXPECT_EQ(maze.tiles()[1].part, 0);
  EXPECT_EQ(NearestCell(maze.tiles()[1].at), (Cell{2, 0}));
  maze.SetStuck(1, false);
  PullFor(maze, Move::kRight, 1);
  EXPECT_EQ(NearestCell(maze.tiles()[0].at), (Cell{5, 0}));
}

TEST(PhysicalMaze, AKnockThrowsAPartButNotThroughAWall) {
  PhysicalMaze maze = MazeOf("R....#...", IdealMaking(TileKind::kFree));
  PullFor(maze, Move::kRight, 0.5, 0);
  maze.Knock(0, {2, 0});
  PullFor(maze, Move::kRight, 0.5, 0);
  EXPECT_NEAR(maze.tiles()[0].at.x, 2, 0.01);
  maze.Knock(0, {6, 0});
  PullFor(maze, Move::kRight, 0.5, 0);
  EXPECT_NEAR(maze.tiles()[0].at.x, 4.1, 0.02);
}

TEST(PhysicalMaze, APartFallsApartWhereATileIsLost) {
  PhysicalMaze maze = MazeOf("RBRB...", {});
  maze.Lose(1);
  PullFor(maze, Move::kLeft, 1);
  EXPECT_EQ(maze.tiles()[1].place, TilePlace::kLost);
  EXPECT_EQ(NearestCell(maze.tiles()[2].at), (Cell{1, 0}));
  EXPECT_EQ(maze.tiles()[2].part, 2);
  EXPECT_EQ(maze.tiles()[3].part, 2);
}

TEST(PhysicalMaze, ASpoiledTileBondsTheWrongWayRound) {
  PhysicalMaze maze = MazeOf("R.R.B..", {});
  maze.SpoilBonding(1);
  PullFor(maze, Move::kRight, 1);
  EXPECT_EQ(maze.tiles()[1].part, 0);
  EXPECT_EQ(maze.tiles()[2].part, 2);
}

}  // namespace
}  // namespace tiltd
