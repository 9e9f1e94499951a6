// What `plan` and `analyze` show of a shape, and --repair, as a user runs them.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "planner/files/plan_file.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

using testing::HasSubstr;

// The parameter is the command.
class ShapeCommandTest : public testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] Finished RunOn(const std::string& shape,
                               std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {GetParam(), "-"});
    if (plans()) options.insert(options.end(), {"-o", plan, "--effort", "0"});
    return RunTiltd(options, shape);
  }
  [[nodiscard]] static bool plans() { return GetParam() == "plan"; }

  TemporaryFolder folder;
  std::string plan = folder / "plan.yaml";
};

TEST_P(ShapeCommandTest, DrawsAndCountsWhatWasRead) {
  const std::string shown = "  ###\n  .#.\n\nTiles:   4, in 3 x 2\n";
  EXPECT_THAT(RunOn("[2 2; 2 3; 2 4; 3 3]").out, HasSubstr(shown));
  const Finished done = RunOn("[2 2; 2 3; 2 4; 3 3]", {"--json"});
  EXPECT_THAT(done.err, HasSubstr(shown));
  EXPECT_THAT(done.err, HasSubstr("its row and then its column"));
  EXPECT_FALSE(nlohmann::json::parse(done.out).contains("added"));
}

TEST_P(ShapeCommandTest, NeverRepairsUnaskedButPointsToIt) {
  const Finished pieces = RunOn("#.\n.#\n");
  EXPECT_EQ(pieces.status, 2);
  EXPECT_THAT(pieces.err, HasSubstr("  X.\n  .X\n"));
  EXPECT_THAT(pieces.err, HasSubstr("--repair"));
  const Finished locked = RunOn(RowsOf(ShapeFromRows(kLockedHooks), '\n'));
  EXPECT_EQ(locked.status, plans() ? 3 : 0);
  EXPECT_THAT(locked.out + locked.err, HasSubstr("--repair"));
  EXPECT_FALSE(std::filesystem::exists(plan));
}

TEST_P(ShapeCommandTest, DrawsAndListsWhatARepairChanged) {
  const Finished done = RunOn("....\n.#.#\n..#.\n", {"--repair", "--json"});
  ASSERT_EQ(done.status, 0) << done.err;
  EXPECT_THAT(done.err, HasSubstr("  #+#\n  .#.\n"));
  const nlohmann::json result = nlohmann::json::parse(done.out);
  EXPECT_EQ(result.at("added").dump(), "[[1,0]]");
  EXPECT_EQ(result.at("removed").dump(), "[]");
  if (plans()) {
    EXPECT_EQ(ReadPlanFile(plan).target, ShapeFromRows("###/.#."));
  }
  const nlohmann::json freed = nlohmann::json::parse(
      RunOn(RowsOf(ShapeFromRows(kLockedHooks), '\n'), {"--repair", "--json"}).out);
  EXPECT_EQ(freed.at("added").size() + freed.at("removed").size(), 1);
}

INSTANTIATE_TEST_SUITE_P(Both, ShapeCommandTest, testing::Values("analyze", "plan"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace tiltd
