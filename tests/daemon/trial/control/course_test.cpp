#include "daemon/trial/control/course.hpp"

#include <gmock/gmock.h>

#include "daemon/results/replay/replay.hpp"
#include "daemon/trial/control/pole_chooser.hpp"
#include "daemon/trial/control/seen_parts.hpp"
#include "daemon/trial/rig_file/idle_settings.hpp"
#include "planner/files/drawings.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/sample_shapes.hpp"

namespace tiltd {
namespace {

constexpr ReadingRules kGreyCamera{.tolerance_cells = 0.3};

// The shaft is two lanes wide, and the pit beside it leads nowhere.
Plan WideShaft(TileKind kind) {
  return {.bonding = Bonding::kAny,
          .moves = {Move::kDown, Move::kRight},
          .steps = 2,
          .target = ShapeFromRows("#"),
          .board = ParseBoardDrawing(".#R.###\n.#..###\n.#....O", {}),
          .tile_kind = kind};
}

bool ConfirmsFirstStep(TileKind kind, const std::vector<LoggedTile>& tiles) {
  Course course(WideShaft(kind));
  course.Advance(Move::kDown);
  return course.Confirm(tiles, {}, kGreyCamera);
}

TEST(Course, GoesOnFromAnywhereThatStillDelivers) {
  for (const TileKind kind : {TileKind::kGuided, TileKind::kFree}) {
    EXPECT_TRUE(ConfirmsFirstStep(kind, {{2, 2}}));
    EXPECT_TRUE(ConfirmsFirstStep(kind, {{3, 2}}));
    EXPECT_FALSE(ConfirmsFirstStep(kind, {{0, 2}}));
    EXPECT_FALSE(ConfirmsFirstStep(kind, {{2, 1}}));
    EXPECT_FALSE(ConfirmsFirstStep(kind, {}));
    EXPECT_FALSE(ConfirmsFirstStep(kind, {{0, 2}, {2, 2}}));
  }
  EXPECT_TRUE(ConfirmsFirstStep(TileKind::kFree, {{2.5, 2.1, std::nullopt, 30}}));
  EXPECT_FALSE(ConfirmsFirstStep(TileKind::kGuided, {{2.5, 2}}));
}

TEST(Course, TakesAPartInAnyRotationOnlyIfTilesCanTurnAndNeverItsMirrorImage) {
  const auto good = [](TileKind kind, std::string_view rows) {
    Plan plan = WideShaft(kind);
    plan.target = ShapeFromRows("#./#./##");
    DeliveryCount count;
    Course(plan).Count(ShapeFromRows(rows).cells, count);
    return count.good;
  };
  EXPECT_EQ(good(TileKind::kGuided, "#./#./##"), 1);
  EXPECT_EQ(good(TileKind::kGuided, "###/#.."), 0);
  EXPECT_EQ(good(TileKind::kFree, "###/#.."), 1);
  EXPECT_EQ(good(TileKind::kFree, ".#/.#/##"), 0);
}

TEST(Course, WithoutATargetWantsThePartsThatThePlanDelivers) {
  const auto confirms = [](std::string_view rows) {
    Course course({.bonding = Bonding::kAny,
                   .moves = {Move::kRight},
                   .steps = 1,
                   .board = ParseBoardDrawing("RRROOO", {}),
                   .tile_kind = TileKind::kFree});
    course.Advance(Move::kRight);
    DeliveryCount count;
    course.Count(ShapeFromRows(rows).cells, count);
    return course.Confirm({}, count, kGreyCamera);
  };
  EXPECT_TRUE(confirms("###"));
  EXPECT_TRUE(confirms("#/#/#"));
  EXPECT_FALSE(confirms("#./##"));
}

TEST(SeenParts, KeepTheirShapeAtAnyPlaceAndAngle) {
  for (int seed = 0; seed < SampleSize(300, 30'000); ++seed) {
    Random random(seed);
    const Shape shape = RandomBlob(random, random.Between(1, 14));
    const double angle_deg = random.Uniform(-44, 44);
    const Vec2 origin{random.Uniform(20, 30), random.Uniform(20, 30)};
    std::vector<SeenTile> tiles;
    for (const Cell cell : shape.cells) {
      const Vec2 at = origin + Turned(ToVec2(cell), Heading(angle_deg * kDegree_rad));
      tiles.push_back(
          {.x = at.x + random.Uniform(-0.025, 0.025), .y = at.y, .angle_deg = angle_deg});
    }
    PartFinder finder;
    finder.Find(tiles, Bonding::kAny);
    ASSERT_EQ(finder.parts().size(), 1) << seed;
    Plan plan = WideShaft(TileKind::kFree);
    plan.target = shape;
    DeliveryCount count;
    Course(plan).Count(Straighten(finder.parts()[0]).value_or(StraightPart{}).sites, count);
    ASSERT_EQ(count.good, 1) << seed;
  }
}

TEST(SeenParts, AreNotJoinedAcrossAGapAnOffsetOrLikeColours) {
  const auto parts = [](SeenTile other) {
    PartFinder finder;
    finder.Find(
        std::vector<SeenTile>{{.x = 5, .y = 5, .colour = Colour::kRed, .angle_deg = 0}, other},
        Bonding::kUnlike);
    return finder.parts().size();
  };
  EXPECT_EQ(parts({6, 5, Colour::kBlue}), 1);
  EXPECT_EQ(parts({6.2, 5, Colour::kBlue}), 2);
  EXPECT_EQ(parts({6, 5.4, Colour::kBlue}), 2);
  EXPECT_EQ(parts({6, 5, Colour::kRed}), 2);
}

int DivergenceOf(const RunStarted& start, const std::vector<LoggedTile>& first, bool delivers) {
  Replayer replayer(WideShaft(TileKind::kFree), {});
  replayer.Add({0, start});
  replayer.Add({0, TrialStarted{1}});
  replayer.Add({0, StepFinished{.step = 1, .move = Move::kDown, .observed = first}});
  StepFinished second{.step = 2, .move = Move::kRight, .observed = first};
  if (delivers) {
    second.observed.clear();
    second.delivered = {{{6, 2}}};
  }
  replayer.Add({0, second});
  const ReplayedStep* step = replayer.trial().FirstDivergence();
  return step == nullptr ? 0 : step->logged.step;
}

TEST(Course, IsReplaysRuleOnlyForLogsThatWereJudgedByIt) {
  RunStarted by_outcome;
  by_outcome.by_outcome = true;
  EXPECT_EQ(DivergenceOf({}, {{3, 2}}, true), 1);
  EXPECT_EQ(DivergenceOf(by_outcome, {{3, 2}}, true), 0);
  EXPECT_EQ(DivergenceOf(by_outcome, {{2, 1}}, true), 0);  // The outcome has the last word.
  EXPECT_EQ(DivergenceOf(by_outcome, {{2, 1}}, false), 1);
  EXPECT_EQ(DivergenceOf(by_outcome, {{3, 2}}, false), 2);
}

TEST(PoleChooser, NeverTurnsTheFieldAgainstAChainThatHasNotTurned) {
  const std::vector<SeenTile> upright = {{5, 5}, {5, 6}, {5, 7}};
  PoleChooser poles;
  EXPECT_FALSE(poles.Reverses(Move::kUp));
  poles.NoteRest({Move::kUp}, upright);
  EXPECT_FALSE(poles.Reverses(Move::kRight));
  poles.NoteRest({Move::kRight}, upright);
  EXPECT_TRUE(poles.Reverses(Move::kDown));
  EXPECT_FALSE(poles.Reverses(Move::kUp));
}

TEST(IdleSettings, AreNamedWithTheKindThatTheyAreFor) {
  const auto warnings = [](TileKind kind, RigUse use, const std::string& setting) {
    RigSettings rig{.kind = RigKind::kVirtual};
    ApplyOverrides(rig, {setting});
    return IdleSettingWarnings(rig, kind, use, {setting});
  };
  using ::testing::ElementsAre;
  using ::testing::HasSubstr;
  using ::testing::IsEmpty;
  using enum TileKind;
  using enum RigUse;
  EXPECT_THAT(warnings(kGuided, kTrials, "virtual.physics.friction=0.1"),
              ElementsAre(HasSubstr("free tiles")));
  EXPECT_THAT(warnings(kFree, kTrials, "virtual.physics.friction=0.1"), IsEmpty());
  EXPECT_THAT(warnings(kFree, kTrials, "virtual.particles.friction_mT_m=99"),
              ElementsAre(HasSubstr("guided")));
  EXPECT_THAT(warnings(kFree, kTrials, "virtual.physics.dipoles=false"),
              ElementsAre(HasSubstr("magnets")));
  EXPECT_THAT(warnings(kFree, kTrials, "physics.friction=0.1"),
              ElementsAre(HasSubstr("virtual.physics")));
  EXPECT_THAT(warnings(kFree, kPrediction, "physics.friction=0.1"), IsEmpty());
  EXPECT_THAT(warnings(kFree, kPrediction, "control.gradient_mT_m=500"), IsEmpty());
  EXPECT_THAT(warnings(kFree, kPrediction, "virtual.fps=30"),
              ElementsAre(HasSubstr("virtual rig")));
}

}  // namespace
}  // namespace tiltd
