// simulate, solve, export and import, run as a user would.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "planner/base/text_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

// Red reaches the outlet, unless it is fast enough to bond to blue in passing.
constexpr std::string_view kRacePlan =
    "format: 1\nmoves: r\ntarget: '#'\nboard: |\n  R....O##\n  ..B.....\n";

nlohmann::json BoardsJson(std::vector<std::string> arguments, std::string_view input, int status) {
  arguments.emplace_back("--json");
  const Finished run = RunTiltd(std::move(arguments), std::string(input));
  EXPECT_EQ(run.status, status) << run.err;
  return nlohmann::json::parse(run.out);
}

void ExpectRefusal(std::vector<std::string> arguments, std::string_view input, int status,
                   const std::string& cause) {
  const Finished run = RunTiltd(std::move(arguments), std::string(input));
  EXPECT_EQ(run.status, status) << run.err;
  EXPECT_THAT(run.err, HasSubstr(cause));
}

TEST(SimulateCommand, ExitsByWhetherThePlanSucceeds) {
  const auto whole = BoardsJson({"simulate", "-"}, kBarPlan, 0);
  EXPECT_EQ(whole["success"], true);
  EXPECT_EQ(whole["deliveries"].dump(), "[3,7,11,15]");
  const auto part = BoardsJson({"simulate", "-", "--steps", "2"}, kBarPlan, 1);
  EXPECT_EQ(part["board"][1], "#R#OR#");
  EXPECT_EQ(
      BoardsJson({"simulate", "-"}, Replaced(kBarPlan, "  #\n  #\n", ""), 1)["wrong_deliveries"],
      4);
  EXPECT_EQ(BoardsJson({"simulate", "-", "--moves", "right, up, left"}, kBarPlan, 1)["steps"], 3);
  ExpectRefusal({"simulate", "-", "--steps", "-1"}, kBarPlan, 2, "--steps");
}

TEST(SimulateCommand, RandomSpeedsChangeARace) {
  std::set<std::string> endings;
  for (int seed = 0; seed < 8; ++seed) {
    endings.insert(
        RunTiltd({"simulate", "-", "--seed", std::to_string(seed)}, std::string(kRacePlan)).out);
  }
  EXPECT_GT(endings.size(), 1);
}

TEST(SimulateCommand, WatchWithoutATerminalPrintsEveryMove) {
  const Finished run = RunTiltd({"simulate", "-", "--watch"}, std::string(kBarPlan));
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out, HasSubstr("Move 3: left     delivered 1, wrong 0\n######\n#R#R.#\n#R#B.#"));
}

TEST(SimulateCommand, WatchTiltsByTheArrowKeys) {
  const TemporaryFolder folder;
  const std::string plan = folder.Write("bar.yaml", Replaced(kBarPlan, "steps: 15", "steps: 0"));
  const std::string keys = "\x1B[C\x1BOA\x1B[Bz\x1B[1;2Dq";
  const std::string command = BuildPath("tiltd").string() + " simulate --watch " + plan;
  const Finished run = Process({"script", "-qec", command, "/dev/null"}, {}, keys).Wait();
  EXPECT_THAT(run.out, HasSubstr("\x1B[?1049lMoves: rul\r\n"));
  EXPECT_THAT(run.out, HasSubstr("Good deliveries:  1, on move 3"));
}

TEST(SolveCommand, WritesAPlanThatSucceeds) {
  const TemporaryFolder folder;
  const std::string maze = Replaced(kBarPlan, "moves: ruld\n", "");
  const auto solved = BoardsJson({"solve", "-", "-o", folder / "solved.yaml"}, maze, 0);
  EXPECT_EQ(solved["steps"], 15);
  EXPECT_EQ(solved["shortest"], true);
  EXPECT_EQ(solved["timing_safe"], true);
  EXPECT_EQ(RunTiltd({"simulate", folder / "solved.yaml"}).status, 0);
  EXPECT_EQ(BoardsJson({"solve", "-", "--copies", "1"}, maze, 0)["moves"], "rul");
}

TEST(SolveCommand, SaysWhenNoneExistsOrItIsARace) {
  ExpectRefusal({"solve", "-"}, Replaced(kBarPlan, "B", "R"), 3, "no sequence exists");
  ExpectRefusal({"solve", "-"}, Replaced(kBarPlan, "O", "."), 3, "no outlet");
  ExpectRefusal({"solve", "-", "--copies", "5"}, kBarPlan, 3, "take 15 tiles");
  ExpectRefusal({"solve", "-"}, "format: 1\nboard: R.O", 2, "has no target");
  EXPECT_EQ(BoardsJson({"solve", "-"}, kRacePlan, 0)["timing_safe"], false);
}

TEST(SolveCommand, FallsBackToHeuristicsAndSaysSo) {
  SKIP_WITHOUT_OUTSIDE_DATA();
  const TemporaryFolder folder;
  const auto solved = BoardsJson({"solve", OutsideData("mazes/sequential-7.yaml"), "--memory", "1",
                                  "--time", "600", "-o", folder / "solved.yaml"},
                                 "", 0);
  EXPECT_EQ(solved["shortest"], false);
  EXPECT_LT(solved["least_steps"], solved["steps"]);
  EXPECT_EQ(RunTiltd({"simulate", folder / "solved.yaml"}).status, 0);
}

TEST(ExportCommand, ChoosesTheFormatByTheEnding) {
  const TemporaryFolder folder;
  const auto exported = [&](const std::string& name, const std::string& option) {
    BoardsJson({"export", "-", "-o", folder / name, option}, kBarPlan, 0);
    return ReadBytes(folder / name, kMebibyte);
  };
  EXPECT_THAT(exported("a.DXF", "--tile=3"), HasSubstr("LWPOLYLINE"));
  EXPECT_THAT(exported("a.svg", "--tile=3"), HasSubstr("width=\"55mm\""));
  EXPECT_THAT(exported("a.svg", "--sheet=loading"), HasSubstr("Loading sheet"));
  EXPECT_THAT(exported("a.png", "--sheet=loading"), testing::StartsWith("\x89PNG"));
  EXPECT_THAT(exported("a.pdf", "--sheet=loading"), testing::StartsWith("%PDF"));
  EXPECT_THAT(exported("a.gif", "--steps=1"), testing::StartsWith("GIF89a"));
  EXPECT_THAT(exported("a.pdf", "--tile=3"), testing::StartsWith("%PDF"));
  ExpectRefusal({"export", "-", "-o", "a.obj"}, kBarPlan, 2, "use .dxf, .svg, .pdf, .stl");
  ExpectRefusal({"export", "-", "-o", "absent/a.svg"}, kBarPlan, 2, "cannot write");
}

TEST(ExportCommand, WarnsOfThinWallsAndIdleOptions) {
  ExpectRefusal({"export", "-", "-o", "a.dxf"}, kBarPlan, 0, "too thin to cut");
  ExpectRefusal({"export", "-", "-o", "a.xml", "--kerf=1"}, kBarPlan, 0, "--kerf has no effect");
  const auto thick = BoardsJson({"export", "-", "-o", "a.dxf", "--tile=3"}, kBarPlan, 0);
  EXPECT_EQ(thick["warnings"].dump(), "[]");
}

TEST(ImportCommand, CompletesABareBoardFromItsOptions) {
  const TemporaryFolder folder;
  BoardsJson({"export", "-", "-o", folder / "a.xml", "--script", folder / "script"}, kBarPlan, 0);
  const std::string bare = Replaced(ReadBytes(folder / "a.xml", kMebibyte), "tiltd-", "other-");
  const std::string plan = folder / "plan.yaml";
  BoardsJson({"import", "-", "-o", plan, "--script", folder / "script", "--outlet", "2,1,2,3",
              "--target", folder.Write("bar.csv", "1\n1\n1"), "--copies", "4"},
             bare, 0);
  EXPECT_EQ(BoardsJson({"simulate", plan}, "", 0)["deliveries"].dump(), "[3,7,11,15]");
  ExpectRefusal({"import", "-", "-o", plan}, bare, 0, "holds no moves");
  ExpectRefusal({"import", "-", "-o", plan, "--outlet", "1,1"}, bare, 2, "covers a tile");
  ExpectRefusal({"import", "-", "-o", plan, "--outlet", "5,1,2,1"}, bare, 2, "within the 6 x 15");
  ExpectRefusal({"import", folder / "a.xml", "-o", folder / "a.xml"}, "", 2, "the board itself");
}

}  // namespace
}  // namespace tiltd
