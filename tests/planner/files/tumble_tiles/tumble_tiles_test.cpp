// TumbleTiles boards and scripts, in both directions.
#include "planner/files/tumble_tiles/tumble_tiles.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "planner/files/moves.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/files/tumble_tiles/glues.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// A letter per side: north, east, south, west.
std::string TumbleTile(int x, int y, std::string_view glues, std::string_view colour = "CA736D") {
  return fmt::format(
      "<Tile><Location x=\"{}\" y=\"{}\"/><Color>{}</Color><NorthGlue>{}</NorthGlue><EastGlue>{}"
      "</EastGlue><SouthGlue>{}</SouthGlue><WestGlue>{}</WestGlue><Concrete>{}</Concrete></Tile>\n",
      x, y, colour, glues[0], glues[1], glues[2], glues[3], colour == "686868" ? "True" : "False");
}

std::string TumbleBoard(std::string_view labels, const std::string& tiles) {
  std::string xml = "<TileConfiguration><BoardSize height=\"2\" width=\"5\"/><GlueFunction>";
  for (const char label : labels) {
    xml += fmt::format("<Function><Labels L1=\"{}\"/><Strength>1</Strength></Function>", label);
  }
  return xml + "</GlueFunction><PreviewTiles/><TileData>\n" + tiles +
         "</TileData><Commands><Command name=\"a\" filename=\"east\"/></Commands>"
         "</TileConfiguration>";
}

std::string ImportedBonding(std::string_view labels, const std::vector<std::string_view>& glues) {
  std::string tiles;
  for (int x = 0; x < static_cast<int>(glues.size()); ++x) tiles += TumbleTile(x, 0, glues[x]);
  const Plan plan = ParseTumbleBoard(TumbleBoard(labels, tiles), "b", false).plan;
  return fmt::format("{} {}", kBondingNames[static_cast<int>(plan.bonding)],
                     DrawBoard(plan.board, plan.board.tiles)[0]);
}

TEST(TumbleTiles, AnExportedPlanImportsUnchanged) {
  Plan plan = ParsePlan(kBarPlan, "bar");
  plan.name = "<b> & \"é\"";
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    plan.bonding = static_cast<Bonding>(seed % 3);
    plan.tile_kind = static_cast<TileKind>(seed / 3 % 3);
    plan.board = RandomBoard(random, 12);
    EXPECT_EQ(ParseTumbleBoard(FormatTumbleBoard(plan), "b", false).plan, plan) << seed;
  }
}

TEST(TumbleTiles, EditedGluesOverruleTheExportedMode) {
  const std::string xml = FormatTumbleBoard(ParsePlan(kBarPlan, "bar"));
  const std::string edited = Replaced(Replaced(xml, ">C<", ">A<"), ">D<", ">B<");
  EXPECT_EQ(ParseTumbleBoard(edited, "b", false).plan.bonding, Bonding::kAny);
}

TEST(TumbleTiles, WritesTheChildrenInTheOrderThatItReads) {
  EXPECT_THAT(FormatTumbleBoard(ParsePlan(kBarPlan, "bar")),
              testing::ContainsRegex(
                  "<BoardSize height=\"15\" width=\"6\" />\\s*<GlueFunction>.*</GlueFunction>\\s*"
                  "<PreviewTiles>.*</PreviewTiles>\\s*<TileData>\\s*<Tile>\\s*"
                  "<Location x=\"1\" y=\"1\" />\\s*<Color>DD4438</Color>\\s*"
                  "<NorthGlue>A</NorthGlue>\\s*<SouthGlue>C</SouthGlue>\\s*"
                  "<EastGlue>B</EastGlue>\\s*<WestGlue>D</WestGlue>\\s*<Concrete>False"));
}

TEST(TumbleTiles, TheLargestRealBoardSurvivesExportAndImport) {
  Plan plan = ParsePlan(kBarPlan, "bar");
  plan.bonding = Bonding::kNone;
  plan.board = MakeBoard(400, 400, Ground::kWall);
  EXPECT_TRUE(ParseTumbleBoard(FormatTumbleBoard(plan), "b", false).plan == plan);
  plan.board = MakeBoard(600, 600, Ground::kWall);
  EXPECT_THAT(RefusalOf([&] { FormatTumbleBoard(plan); }), HasSubstr("past the limit"));
}

TEST(TumbleTiles, GluesDecideTheBondingWhateverTheirNames) {
  EXPECT_EQ(ImportedBonding("ABCD", {"ABCD", "CDAB", "ABCD"}), "unlike RBR..");
  EXPECT_EQ(ImportedBonding("NS", {"NNSS", "SSNN", "SSNN"}), "unlike BRR..");
  EXPECT_EQ(ImportedBonding("NE", {"NENE", "NENE"}), "any RR...");
  EXPECT_EQ(ImportedBonding("NESW", {"NESW", "NESW"}), "none RR...");
  EXPECT_EQ(ImportedBonding("A", {"XXXX", "XXXX"}), "none RR...");
  EXPECT_EQ(ImportedBonding("A0", {"0000", "0000", "    ", "AAAA"}), "none RRRR.");
}

// The glues of two tiles on opposite sides, tried for every pair and side.
TEST(TumbleTiles, AnAcceptedModeBondsExactlyAsTheGluesDo) {
  std::array<int, 3> accepted{};
  for (int seed = 0; seed < SampleSize(5000, 200'000); ++seed) {
    Random random(seed);
    std::vector<Tile> tiles(random.Between(2, 4));
    std::vector<Glues> glues(tiles.size());
    const auto mode = static_cast<Bonding>(random.Between(0, 2));
    for (Glues& tile : glues) {
      tile = GluesOf(mode, static_cast<Colour>(random.Between(0, 1)));
      if (random.Chance(0.2)) tile[random.Between(0, 3)] = std::string(1, "ABCX"[seed % 4]);
    }
    Bonding bonding{};
    if (RefusalOf([&] { bonding = BondingOfGlues(glues, tiles, {}); }) != "(accepted)") continue;
    ++accepted[static_cast<int>(bonding)];
    for (std::size_t pair = 0; pair < tiles.size() * tiles.size(); ++pair) {
      const std::size_t a = pair / tiles.size();
      const std::size_t b = pair % tiles.size();
      for (int side = 0; side < 4 && a != b; ++side) {
        const bool sticks = !glues[a][side].empty() && glues[a][side] == glues[b][(side + 2) % 4];
        ASSERT_EQ(Bonds(bonding, tiles[a].colour, tiles[b].colour), sticks) << seed;
      }
    }
  }
  EXPECT_THAT(accepted, testing::Each(testing::Gt(300)));
}

TEST(TumbleTiles, OtherGluesAreRefusedByNameOrDropped) {
  const std::string xml =
      TumbleBoard("XY", TumbleTile(0, 0, "0X0Y") + TumbleTile(3, 1, "0Y0X", "85AFCD"));
  EXPECT_THAT(RefusalOf([&] { ParseTumbleBoard(xml, "b", false); }),
              HasSubstr("(none, 'X', none, 'Y') and (none, 'Y', none, 'X')"));
  const TumbleImport dropped = ParseTumbleBoard(xml, "b", true);
  EXPECT_EQ(dropped.plan.bonding, Bonding::kNone);
  EXPECT_THAT(DrawBoard(dropped.plan.board, dropped.plan.board.tiles),
              ElementsAre("R....", "...B."));
  EXPECT_THAT(dropped.scripts, ElementsAre("east"));
}

TEST(TumbleTiles, LeavesOutWhatTumbleTilesDoesAndSaysSo) {
  const std::string walls = TumbleTile(1, 0, "0000", "686868") + TumbleTile(9, 0, "0000", "686868");
  const TumbleImport imported =
      ParseTumbleBoard(TumbleBoard("", walls + TumbleTile(1, 0, "0000")), "b", false);
  EXPECT_THAT(DrawBoard(imported.plan.board, imported.plan.board.tiles),
              ElementsAre(".#...", "....."));
  EXPECT_THAT(imported.warnings, ElementsAre(HasSubstr("outside"), HasSubstr("taken")));
}

TEST(TumbleTiles, ARefusalNamesTheCauseAndTheLine) {
  const std::string good = TumbleBoard("A", TumbleTile(0, 0, "AAAA"));
  const std::vector<std::pair<std::string, std::string>> cases = {
      {good.substr(0, good.size() - 9), "b:3: is not valid XML"},
      {"<svg/>", "its root is 'svg'"},
      {Replaced(good, "BoardSize", "Size"), "has no <BoardSize>"},
      {Replaced(good, "\"5\"", "\"99999\""), "'width' of <BoardSize> must be"},
      {Replaced(good, "x=\"0\"", "x=\"5\""), "b:2: the tile at x 5, y 0 is outside"},
      {Replaced(good, "False", "maybe"), "b:2: <Concrete> must be"},
      {Replaced(good, ">1<", ">-1<"), "the glue 'A' repels"},
  };
  for (const auto& each : cases) {
    EXPECT_THAT(RefusalOf([&] { ParseTumbleBoard(each.first, "b", false); }),
                HasSubstr(each.second));
  }
}

TEST(TumbleTiles, ScriptsSpellMovesAsCompassPointsAndNoOtherLetters) {
  EXPECT_EQ(FormatMoves(ParseTumbleScript("NE s,\nw\n", "s")), "urdl");
  EXPECT_EQ(FormatTumbleScript(ParsePlan(kBarPlan, "bar")), "ENWSENWSENWSENW");
  EXPECT_THAT(RefusalOf([] { ParseTumbleScript("NE\nNU", "s"); }), HasSubstr("s:2: 'U' is not"));
}

}  // namespace
}  // namespace tiltd
