// Plan files read alike however they were saved, and faulty ones are refused with their line.
#include "planner/files/plan_file.hpp"

#include <gmock/gmock.h>

#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/plain_stepper.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

Plan PlanFromBytes(const std::string& bytes) { return ParsePlan(DecodeText(bytes, "p"), "p"); }

std::string BarWith(std::string_view from, std::string_view to) {
  return Replaced(kBarPlan, from, to);
}

TEST(PlanFile, OrdinaryVariantsReadLikeTheCleanOne) {
  const std::string clean(kBarPlan);
  const std::vector<std::string> variants = {
      "\xEF\xBB\xBF" + clean,
      AsUtf16(BarWith("\n", "\r\n")),
      AsUtf16(clean).substr(2),
      BarWith("\n", "\r"),
      "\n\n" + BarWith("\n", "  \n\n"),
      BarWith("  ", "\t"),
      BarWith("  ", "      "),
      Lowercase(clean),
      BarWith("bonding: unlike", "Bonding: UNLIKE  # as usual"),
      "# caf\xE9\n---\n" + clean + "...\n",
      clean + "# the end, in Shift JIS: \x8F\x49\n",
      clean.substr(0, clean.size() - 1),
      BarWith("|", "|-  # rows"),
      BarWith("15", "\"015\""),
      BarWith("ruld", "R, U, L, D"),
      BarWith("ruld", "right up Left down"),
      BarWith("ruld", "[r, up, \"l\", d]"),
      BarWith("ruld", "\n  - right\n  - up\n  - l\n  - d"),
      BarWith("ruld", "→↑←↓"),
      BarWith("ruld", "⟨r, u, l, d⟩"),
      BarWith("  #\n  #\n  #\n", "  .█\n   x\n  .R.\n"),
      BarWith("|\n  #\n  #\n  #\n", "['#', '#', '#']\n"),
  };
  for (const std::string& variant : variants) {
    const auto read = [&] { EXPECT_EQ(FormatPlan(PlanFromBytes(variant)), clean) << variant; };
    EXPECT_EQ(RefusalOf(read), "(accepted)") << variant;
  }
}

TEST(PlanFile, ARefusalNamesTheCauseAndTheLine) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "has no format version"},
      {BarWith("format: 1", "format: 2"), "p:1: format '2' is unknown"},
      {BarWith("copies", "copys"), "p:6: unknown key 'copys'; did you mean 'copies'?"},
      {BarWith("copies: 4", "steps: 4"), "p:6: 'steps' is repeated (first on line 5)"},
      {BarWith("copies: 4", "copies: 0"), "p:6: 'copies' must be a whole number from 1"},
      {BarWith("15", "1.5"), "p:5: 'steps' must be"},
      {BarWith("15", "1.000"), "p:5: 'steps' must be"},
      {BarWith("ruld", "ruxd"), "p:4: 'ruxd' is not a move"},
      {BarWith("ruld", "NESW"), "tiltd import --script"},
      {BarWith("moves: ruld\n", ""), "has no moves"},
      {BarWith("name: bar", "name: \"bar"), "p:2: this quote is never closed"},
      {BarWith("name: bar", "name: &a [*a]"), "p:2: aliases"},
      {BarWith("name: bar", "name: " + std::string(100, '[') + std::string(100, ']')),
       "p:2: is nested too deeply"},
      {BarWith("  ##B..#", "  ##B.#"), "p:21: this row has 5 cells"},
      {BarWith("  ##B..#", "  ##Q..#"), "p:21: 'Q' in column 3"},
      {BarWith("  ##B..#", "##B..#"), "p:21: this row is not indented"},
      {BarWith(".#\n  ######", ".#\n######"), "p:26: this row is not indented"},
      {BarWith("board: |", "board:"), "p:11: the board is empty; write 'board: |'"},
      {BarWith("target: |", "target:"), "write 'target: |'"},
      {BarWith("  #\n  #\n  #\n", "  #\n  .\n  #\n"), "p:10: the shape is not connected"},
      {std::string(kBarPlan) + "---\nformat: 1\n", "a second document"},
      {",", "p:"},
      {std::string(8, '\0'), "is not text"},
  };
  for (const auto& each : cases) {
    EXPECT_THAT(RefusalOf([&] { PlanFromBytes(each.first); }), HasSubstr(each.second));
  }
}

TEST(PlanFile, AMazeMayLackMovesWhereNoneAreMade) {
  const Plan maze = ParsePlan(BarWith("moves: ruld\n", ""), "p", MovesAre::kOptional);
  EXPECT_EQ(maze.steps, 0);
  EXPECT_EQ(maze.board, ParsePlan(kBarPlan, "p").board);
}

TEST(PlanFile, WhatIsWrittenReadsBack) {
  const std::vector<std::string> names = {"", "null", "a: b # c", "\"é\\", "- |", "1.0", "~"};
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Plan plan = ParsePlan(kBarPlan, "p");
    plan.name = names[seed % names.size()];
    plan.bonding = static_cast<Bonding>(seed % 3);
    plan.board = RandomBoard(random, 10);
    plan.moves.resize(seed == 0 ? 2'000'000 : random.Between(1, 200), Move::kDown);
    EXPECT_TRUE(PlanFromBytes(FormatPlan(plan)) == plan) << seed;
  }
}

TEST(TextFile, WritingReplacesTheFileThatALinkNames) {
  const TemporaryFolder folder;
  const std::string real = folder.Write("real", "old");
  std::filesystem::create_symlink(real, folder / "link");
  WriteFile(folder / "link", "new");
  EXPECT_EQ(ReadText(real, kMebibyte), "new");
  EXPECT_THAT(RefusalOf([&] { WriteFile(folder / "absent/file", ""); }), HasSubstr("cannot write"));
  EXPECT_THAT(RefusalOf([] { WriteFile("-", ""); }), HasSubstr("name a file"));
  EXPECT_THAT(RefusalOf([&] { ReadText(folder.path(), kMebibyte); }), HasSubstr("Is a directory"));
}

}  // namespace
}  // namespace tiltd
