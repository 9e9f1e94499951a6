#include "planner/model/simulator.hpp"

#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "planner/files/drawings.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"

namespace tiltd {
namespace {

using ::testing::ElementsAre;

std::vector<std::string> BoardAfter(std::string_view drawing, Bonding bonding, Move move) {
  const Board board = ParseBoardDrawing(drawing, {});
  Simulator simulator(board, bonding);
  simulator.Step(move);
  return DrawBoard(board, simulator.Tiles());
}

TEST(Simulator, UnlikeTilesBondWhilePassing) {
  EXPECT_THAT(BoardAfter("..R#.\nB....", Bonding::kUnlike, Move::kRight),
              ElementsAre("..R#.", "..B.."));
}

TEST(Simulator, LikeTilesPassUnlessAllBond) {
  EXPECT_THAT(BoardAfter("..R#.\nR....", Bonding::kUnlike, Move::kRight),
              ElementsAre("..R#.", "....R"));
  EXPECT_THAT(BoardAfter("..R#.\nR....", Bonding::kAny, Move::kRight),
              ElementsAre("..R#.", "..R.."));
  EXPECT_THAT(BoardAfter("..R#.\nB....", Bonding::kNone, Move::kRight),
              ElementsAre("..R#.", "....B"));
}

TEST(Simulator, EqualsThePlainStepperOnRandomBoards) {
  for (int seed = 0; seed < SampleSize(5'000, 200'000); ++seed) {
    Random random(seed);
    const Board board = RandomBoard(random, seed % 50 == 0 ? 80 : 14);
    const auto bonding = static_cast<Bonding>(seed % 3);
    Simulator simulator(board, bonding);
    PlainStepper reference(board, bonding);
    for (int step = 1; step <= 10; ++step) {
      const Move move = kAllMoves[random.Between(0, 3)];
      ASSERT_EQ(simulator.Step(move), reference.Step(move)) << "seed " << seed << " step " << step;
      ASSERT_EQ(simulator.Tiles(), reference.Tiles()) << "seed " << seed << " step " << step;
    }
  }
}

TEST(Simulator, RandomSpeedsEndAtRestWithEveryTile) {
  for (int seed = 0; seed < 1'000; ++seed) {
    Random random(seed);
    Board board = RandomBoard(random, 14);
    const auto bonding = static_cast<Bonding>(seed % 3);
    const Move move = kAllMoves[random.Between(0, 3)];
    Simulator simulator(board, bonding);
    std::vector<Tile> tiles;
    for (const Part& part : simulator.StepAtRandomSpeeds(move, random)) {
      tiles.insert(tiles.end(), part.begin(), part.end());
    }
    for (const Tile& tile : simulator.Tiles()) tiles.push_back(tile);
    std::sort(tiles.begin(), tiles.end());
    ASSERT_EQ(tiles.size(), board.tiles.size()) << "seed " << seed;

    std::replace(board.ground.begin(), board.ground.end(), Ground::kOutlet, Ground::kFree);
    board.tiles = tiles;
    PlainStepper reference(board, bonding);
    reference.Step(move);
    ASSERT_EQ(reference.Tiles(), tiles) << "seed " << seed;
  }
}

TEST(Simulator, ARaceIsNotTimingSafe) {
  // In lock-step the blue tile never catches the red one; a faster one bonds to it on the way.
  Plan plan{.moves = {Move::kRight}, .steps = 1};
  plan.board = ParseBoardDrawing("..R.......\nB....#####", {});
  EXPECT_FALSE(IsTimingSafe(plan, 20));
  plan.bonding = Bonding::kNone;
  EXPECT_TRUE(IsTimingSafe(plan, 20));
}

TEST(Simulator, SucceedsOnlyIfTheTargetIsDeliveredWhole) {
  Plan plan{.moves = {Move::kRight}, .steps = 1, .target = ParseShapeDrawing("##", {})};
  plan.board = ParseBoardDrawing("R.B.OO", {});
  EXPECT_EQ(Simulate(plan), (Outcome{.success = true, .deliveries = {1}}));
  plan.board = ParseBoardDrawing("R.R.OO", {});
  EXPECT_EQ(Simulate(plan), (Outcome{.success = false, .wrong_deliveries = 2}));
  plan.board = ParseBoardDrawing("R.B..O", {});
  EXPECT_EQ(Simulate(plan).tiles.size(), 2);
  EXPECT_FALSE(Simulate(plan).success);
}

TEST(Simulator, EqualsEveryLineOfTheAuthorsTraces) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  for (const std::string name :
       {"convex-5", "convex-6", "convex-14", "monotone-38", "sequential-7"}) {
    const Plan plan = ReadPlanFile(OutsideData("mazes/" + name + ".yaml"));
    Simulator simulator(plan.board, plan.bonding);
    std::ifstream trace(OutsideData("mazes/" + name + ".trace"));
    int step = 0;
    for (std::string line; std::getline(trace, line);) {
      const Move move = plan.MoveAt(++step);
      simulator.Step(move);
      ASSERT_EQ(line[0], Letter(move));
      std::istringstream words(line.substr(1));
      std::vector<Tile> tiles;
      Cell cell;
      for (char comma = 0, colour = 0; words >> cell.x >> comma >> cell.y >> comma >> colour;) {
        tiles.push_back({cell, colour == 'R' ? Colour::kRed : Colour::kBlue});
      }
      std::sort(tiles.begin(), tiles.end());
      ASSERT_EQ(simulator.Tiles(), tiles) << name << " step " << step;
    }
    EXPECT_EQ(step, name == "sequential-7" ? 40 : 25) << "lines of " << name;
    EXPECT_TRUE(Simulate(plan).success) << name;
  }
}

}  // namespace
}  // namespace tiltd
