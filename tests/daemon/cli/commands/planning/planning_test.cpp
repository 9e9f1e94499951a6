// `tiltd analyze` and `tiltd plan`, as a user runs them.
#include <gmock/gmock.h>
#include <sched.h>

#include <nlohmann/json.hpp>

#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

class PlanningTest : public testing::Test {
 protected:
  [[nodiscard]] Finished RunPlanOn(const std::string& drawing,
                                   std::vector<std::string> options) const {
    options.insert(options.begin(), {"plan", folder.Write("part.txt", drawing), "-o", plan});
    return RunTiltd(options);
  }

  [[nodiscard]] Finished RunCompactPlanOn(const std::string& drawing,
                                          std::vector<std::string> options) const {
    options.insert(options.end(), {"--tiles", "guided", "--min-wall", "0"});
    return RunPlanOn(drawing, std::move(options));
  }

  TemporaryFolder folder;
  std::string plan = folder / "plan.yaml";
  std::string hooks = RowsOf(ShapeFromRows(kLockedHooks), '\n');
};

TEST_F(PlanningTest, AnalyzeGivesTheFactsAsJson) {
  const auto analyze = [](const std::string& drawing) {
    return nlohmann::json::parse(RunTiltd({"analyze", "-", "--json"}, drawing).out);
  };
  const nlohmann::json expected = {{"tiles", 7},
                                   {"width", 3},
                                   {"height", 3},
                                   {"holes", 0},
                                   {"convex", false},
                                   {"column_convex", true},
                                   {"row_convex", false},
                                   {"reflex_tiles", 2},
                                   {"decomposition_number", 1},
                                   {"buildable", true},
                                   {"first_delivery_bound", 11},
                                   {"sequential_first_delivery", 29}};
  const nlohmann::json u = analyze("#.#\n#.#\n###\n");
  for (const auto& [key, value] : expected.items()) EXPECT_EQ(u.at(key), value) << key;
  const nlohmann::json ring = analyze("###\n#.#\n###\n");
  EXPECT_EQ(ring.at("holes"), 1);
  EXPECT_TRUE(ring.at("decomposition_number").is_null());
  EXPECT_EQ(analyze(hooks).at("buildable"), false);
  const Finished undecided = RunTiltd({"analyze", "-", "--json", "--cuts", "straight"},
                                      RowsOf(ShapeFromRows(kOnlyABentCut), '\n'));
  EXPECT_TRUE(nlohmann::json::parse(undecided.out).at("buildable").is_null());
}

TEST_F(PlanningTest, AnalyzeDrawsTheShapeAndItsTree) {
  const Finished done = RunTiltd({"analyze", "-", "--picture", folder / "tree.svg"}, "#.#\n###\n");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.out, HasSubstr("  #.#\n  ###\n"));
  EXPECT_THAT(done.out, HasSubstr("| A.B\n| AAB\n+- A: 3 tiles, convex"));
  EXPECT_THAT(done.out, HasSubstr("4N+1 = 21"));
  EXPECT_THAT(ReadText(folder / "tree.svg", kMebibyte), HasSubstr("3 tiles, convex"));
}

TEST_F(PlanningTest, PlanWritesWhatItReportsAndTheSameAgain) {
  const Finished done =
      RunCompactPlanOn("###\n#.#\n###\n", {"--copies", "3", "--fit", "40X30", "--json"});
  ASSERT_EQ(done.status, 0) << done.err;
  const nlohmann::json report = nlohmann::json::parse(done.out);
  const Plan written = ReadPlanFile(plan);
  const int first = report.at("first_delivery");
  const int period = report.at("period");
  EXPECT_EQ(written.name, "part");
  EXPECT_EQ(report.at("width"), written.board.width);
  EXPECT_EQ(report.at("height"), written.board.height);
  EXPECT_EQ(Simulate(written).deliveries, (std::vector{first, first + period, first + 2 * period}));
  EXPECT_EQ(RunCompactPlanOn("###\n#.#\n###\n", {"--copies", "3", "--fit", "40×30"}).status, 0);
  EXPECT_EQ(ReadPlanFile(plan), written);
}

TEST_F(PlanningTest, PlanRefusesWithTheRightStatusAndWritesNothing) {
  struct Refusal {
    std::string drawing;
    std::vector<std::string> options;
    int status;
    std::string words;
  };
  for (const Refusal& refusal : std::vector<Refusal>{
           {hooks, {}, 3, "not 2-cuttable"},
           {"##", {"--fit", "3x3", "--effort", "0"}, 3, "none found that fits 3x3"},
           {"##", {"--fit", "3x3", "--spacing", "9"}, 3, "no search runs for a --spacing over 8"},
           {"##", {"--bonding", "any", "--copies", "2"}, 2, "would stick"},
           {"##", {"--bonding", "none"}, 2, "unlike"},
           {"##", {"--fit", "40"}, 2, "such as 43x62"},
           {"##", {"--fit", "4.5x9"}, 2, "such as 43x62"},
           {"##", {"--fit", "43mmx62"}, 2, "such as 43x62mm"},
           {"##", {"--fit", "2x2mm", "--effort", "0"}, 3, "none found that fits 4x4"},
           {"##\n#.", {"--tiles", "magnets"}, 3, "only straight bars"},
           {"##", {"--tiles", "magnets", "--bonding", "unlike"}, 2, "--bonding any"},
           {"##", {"--tiles", "magnets", "--copies", "2"}, 2, "one copy only"},
           {"##", {"--min-wall", "-1"}, 2, "--min-wall"},
           {"##", {"--copies", "0"}, 2, "--copies"},
           {"#.#", {}, 2, "part.txt"},
           {"", {}, 2, "part.txt"}}) {
    const Finished done = RunPlanOn(refusal.drawing, refusal.options);
    EXPECT_EQ(done.status, refusal.status) << done.err;
    EXPECT_THAT(done.err, HasSubstr(refusal.words));
    EXPECT_FALSE(std::filesystem::exists(plan));
  }
}

TEST_F(PlanningTest, PlanSaysWhenItMissesItsGoal) {
  const auto warnings = [&](const std::string& drawing, std::vector<std::string> options) {
    options.insert(options.end(), {"--optimize", "rate"});
    const Finished done = RunCompactPlanOn(drawing, options);
    EXPECT_EQ(done.status, 0) << done.err;
    return done.err;
  };
  EXPECT_EQ(warnings("##", {}), "");
  EXPECT_THAT(warnings("##", {"--strategy", "sequential"}), HasSubstr("--optimize had no effect"));
  EXPECT_THAT(warnings(std::string(201, '#'), {}), HasSubstr("no search runs for over 200 tiles"));
  EXPECT_THAT(warnings(RowsOf(SpiralShape(9), '\n'), {"--effort", "0.000001"}),
              HasSubstr("no factory with period 4"));
}

TEST_F(PlanningTest, PlanIsForFreeTilesAndPredictsWhatCheckFinds) {
  const Finished done = RunPlanOn("##\n#.\n", {"--copies", "2", "--fit", "20x9.9 mm", "--json"});
  ASSERT_EQ(done.status, 0) << done.err;
  const nlohmann::json report = nlohmann::json::parse(done.out);
  EXPECT_EQ(ReadPlanFile(plan).tile_kind, TileKind::kFree);
  EXPECT_LE(report.at("width"), 40);
  EXPECT_LE(report.at("height"), 19);
  EXPECT_EQ(report.at("warnings").size(), 0U) << done.err;
  EXPECT_THAT(done.err, HasSubstr("Predicted success: "));
  EXPECT_THAT(done.err, testing::Not(HasSubstr("Search 1")));
  const auto json_of = [](const std::vector<std::string>& command) {
    return nlohmann::json::parse(RunTiltd(command).out);
  };
  EXPECT_EQ(report.at("predicted_success"), json_of({"check", plan, "--json"}).at("success_rate"));
  EXPECT_EQ(json_of({"export", plan, "-o", folder / "maze.svg", "--json"}).at("thin_wall_cells"),
            0);
}

TEST_F(PlanningTest, PlanIsTheSameOnOneCore) {
  const std::string shape = folder.Write("s.txt", "##.\n.##\n");
  for (const std::string tiles : {"free", "guided"}) {
    std::vector<std::string> command = Tiltd(
        {"plan", shape, "-o", plan, "--tiles", tiles, "--min-wall", tiles == "free" ? "0.5" : "0"});
    ASSERT_EQ(Process(command).Wait().status, 0);
    const Plan on_all_cores = ReadPlanFile(plan);
    command.insert(command.begin(), {"taskset", "--cpu-list", std::to_string(sched_getcpu())});
    ASSERT_EQ(Process(command).Wait().status, 0);
    EXPECT_EQ(ReadPlanFile(plan), on_all_cores) << tiles;
  }
}

TEST_F(PlanningTest, PlanNamesTheWeakestPlaceOrSaysThatItDidNotCheck) {
  const Finished poor = RunPlanOn("..#..\n.###.\n#####\n####.\n.#...\n",
                                  {"--effort", "0", "--copies", "4", "--json"});
  ASSERT_EQ(poor.status, 0) << poor.err;
  const nlohmann::json report = nlohmann::json::parse(poor.out);
  EXPECT_LT(report.at("predicted_success"), 0.9);
  EXPECT_GE(report.at("weakest").at("step"), 1);
  EXPECT_THAT(poor.err, HasSubstr("Its weakest place is step "));
  EXPECT_THAT(poor.err, HasSubstr("What would help: an --effort above 0"));
  const Finished wide = RunPlanOn(
      "#.#\n###\n", {"--effort", "0", "--copies", "2", "--set", "physics.clearance_tiles=0.45"});
  EXPECT_THAT(wide.err, HasSubstr("What would help: a physics.clearance_tiles from 0.15 to 0.25"));
  const Finished large = RunPlanOn(RowsOf(RectangleShape(30, 30), '\n'), {"--json"});
  EXPECT_TRUE(nlohmann::json::parse(large.out).at("predicted_success").is_null());
  EXPECT_THAT(large.err, HasSubstr("not checked, because"));
}

TEST_F(PlanningTest, BondingAnyMeansMagnetsForABarAndAWarningOtherwise) {
  EXPECT_EQ(RunPlanOn("###", {"--bonding", "any"}).err, "");
  const Plan bar = ReadPlanFile(plan);
  EXPECT_EQ(bar.tile_kind, TileKind::kMagnets);
  EXPECT_EQ(RunPlanOn("###", {"--tiles", "magnets"}).status, 0);
  EXPECT_EQ(ReadPlanFile(plan), bar);
  EXPECT_THAT(RunPlanOn("##\n#.\n", {"--bonding", "any"}).err,
              HasSubstr("bare magnets will not make this shape"));
  EXPECT_EQ(ReadPlanFile(plan).tile_kind, TileKind::kGuided);
}

TEST_F(PlanningTest, PlanDoesNotOverwriteItsShape) {
  const std::string shape = folder.Write("bar.txt", "##\n");
  EXPECT_EQ(RunTiltd({"plan", shape, "-o", shape}).status, 2);
  EXPECT_EQ(ReadText(shape, kMebibyte), "##\n");
}

TEST_F(PlanningTest, TheVirtualRigDeliversEachExampleShape) {
  for (const std::string name : {"u", "ring", "convex-14"}) {
    const std::string shape = SourcePath("config/examples/" + name + ".txt");
    ASSERT_EQ(RunTiltd({"plan", shape, "-o", plan, "--copies", "2", "--tiles", "guided",
                        "--min-wall", "0"})
                  .status,
              0);
    const Finished run = RunTiltd({"run", plan, "--rig", "virtual", "--seed", "1", "--json"});
    ASSERT_EQ(run.status, 0) << name << run.err;
    EXPECT_EQ(nlohmann::json::parse(run.out).at("succeeded"), 1) << name;
  }
}

}  // namespace
}  // namespace tiltd
