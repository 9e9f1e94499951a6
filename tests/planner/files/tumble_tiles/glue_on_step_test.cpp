// Whether a board needs "Glue on Step", against a plain model of TumbleTiles without it.
#include "planner/files/tumble_tiles/glue_on_step.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>

#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;
using testing::Optional;

// Any one part that has room moves a cell, until none has. Parts never interlock on these boards.
std::vector<Tile> TumbleWithoutGlueOnStep(const Board& board, std::vector<Part> parts, Move move) {
  const auto has_room = [&](const Part& part) {
    for (const Tile& tile : part) {
      const Cell ahead = tile.cell + Offset(move);
      if (board.IsWall(ahead)) return false;
      for (const Part& other : parts) {
        if (&other != &part && std::ranges::count(other, ahead, &Tile::cell) > 0) return false;
      }
    }
    return true;
  };
  for (auto part = parts.begin(); (part = std::ranges::find_if(parts, has_room)) != parts.end();) {
    for (Tile& tile : *part) tile.cell = tile.cell + Offset(move);
  }
  std::vector<Tile> tiles;
  for (const Part& part : parts) tiles.insert(tiles.end(), part.begin(), part.end());
  std::sort(tiles.begin(), tiles.end());
  return tiles;
}

TEST(GlueOnStep, NamesTheFirstMoveThatEndsOtherwise) {
  int warned = 0;
  const int boards = SampleSize(400, 20'000);
  for (int seed = 0; seed < boards; ++seed) {
    Random random(seed);
    Plan plan{
        .bonding = Bonding::kAny, .moves = {Move::kRight, Move::kDown, Move::kLeft}, .steps = 6};
    plan.board = RandomBoard(random, 8);
    std::ranges::replace(plan.board.ground, Ground::kOutlet, Ground::kFree);
    std::erase_if(plan.board.tiles, [&](const Tile&) { return random.Chance(0.5); });
    plan.board.tiles.resize(std::min<std::size_t>(plan.board.tiles.size(), 5));
    Simulator simulator(plan.board, plan.bonding);
    int differs_at = 0;
    for (int step = 1; step <= plan.steps && differs_at == 0; ++step) {
      const auto at_rest =
          TumbleWithoutGlueOnStep(plan.board, simulator.Parts(), plan.MoveAt(step));
      simulator.Step(plan.MoveAt(step));
      if (at_rest != simulator.Tiles()) differs_at = step;
    }
    warned += differs_at > 0 ? 1 : 0;
    ASSERT_THAT(GlueOnStepWarning(plan).value_or("move 0 "),
                testing::StartsWith(fmt::format("move {} ", differs_at)))
        << seed;
  }
  EXPECT_GT(warned, boards / 50);
}

TEST(GlueOnStep, TriesAnyMovesForABoardThatHasNone) {
  const auto warning = [](const std::string& board) {
    return GlueOnStepWarning(ParsePlan("format: 1\nboard: |\n" + board, "p", MovesAre::kOptional));
  };
  EXPECT_THAT(warning(" R...\n #B##\n"), Optional(HasSubstr("such as 'r'")));
  EXPECT_EQ(warning(" R..B\n"), std::nullopt);
}

}  // namespace
}  // namespace tiltd
