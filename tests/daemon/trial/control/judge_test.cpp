#include "daemon/trial/control/judge.hpp"

#include <gmock/gmock.h>

#include "daemon/results/replay/replay.hpp"
#include "daemon/trial/control/diagnosis.hpp"
#include "daemon/trial/control/guided_controller.hpp"
#include "daemon/trial/control/load_check.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/files/drawings.hpp"

namespace tiltd {
namespace {

Observation Sighting(std::string_view drawing) {
  Observation observation{View::kFound};
  for (const Tile& tile : ParseBoardDrawing(drawing, {}).tiles) {
    observation.tiles.push_back({1.0 * tile.cell.x, 1.0 * tile.cell.y, tile.colour});
    observation.covers.push_back({tile.cell, 1});
  }
  return observation;
}

// One move on a drawn board, ready to be judged.
struct JudgedMove {
  JudgedMove(std::string_view drawing, Move direction)
      : board(ParseBoardDrawing(drawing, {})), move(direction) {
    goal = judge.ExpectMove(goal, move);
    judge.Look(Sighting(drawing));
  }
  Cause CauseOf(std::string_view seen) {
    judge.Look(Sighting(seen));
    return judge.Matches() ? Cause::kNone : Diagnose(judge, goal, Bonding::kUnlike, move).cause;
  }

  Board board;
  Move move;
  Simulator goal{board, Bonding::kUnlike};
  Judge judge{board, 0.3};
};

TEST(Judge, NamesEachCause) {
  JudgedMove move("RB.#.\nR....\n.....", Move::kRight);
  EXPECT_EQ(move.CauseOf(".RB#.\n....R\n....."), Cause::kWrongBond);  // It should have been caught.
  EXPECT_EQ(move.CauseOf(".RB#.\n..R..\n....."), Cause::kNone);
  EXPECT_EQ(move.CauseOf("RB.#.\nR....\n....."), Cause::kStuck);
  EXPECT_EQ(move.CauseOf(".RB#.\n.....\n....."), Cause::kLostTile);
  EXPECT_EQ(move.CauseOf(".RB#.\n..R..\nB...."), Cause::kUnexpectedTile);
  EXPECT_EQ(move.CauseOf(".RB#.\n.R...\n....."), Cause::kWrongBond);  // Held by its like.
}

TEST(Judge, ATileShortOfItsCellDoesNotMatch) {
  JudgedMove move("R...", Move::kRight);
  Observation observation = Sighting("...R");
  observation.tiles[0].x = 2.65;
  move.judge.Look(observation);
  EXPECT_FALSE(move.judge.Matches());
  EXPECT_FALSE(Diagnose(move.judge, move.goal, Bonding::kUnlike, move.move).at_rest);
  observation.tiles[0].x = 2.75;
  move.judge.Look(observation);
  EXPECT_TRUE(move.judge.Matches());
}

TEST(Judge, GivesNoVerdictWhileATileMayBeCovered) {
  JudgedMove move("R...", Move::kRight);
  Observation observation = Sighting("....");
  observation.hidden = {{1, 0}};
  move.judge.Look(observation);
  EXPECT_TRUE(move.judge.hidden());
  observation.tiles = Sighting("...R").tiles;
  move.judge.Look(observation);
  EXPECT_TRUE(move.judge.Matches());
}

TEST(Judge, BlamesGlareOnlyForAHalfDarkCellThatIsNotAsExpected) {
  JudgedMove move("R...", Move::kRight);
  const auto is_dazzled_by = [&](CellCover cover) {
    Observation observation = Sighting("....");
    observation.covers = {cover};
    move.judge.Look(observation);
    return move.judge.may_be_dazzled();
  };
  EXPECT_TRUE(is_dazzled_by({{3, 0}, 0.4, true}));
  EXPECT_FALSE(is_dazzled_by({{3, 0}, 0.4, false}));
  EXPECT_FALSE(is_dazzled_by({{3, 0}, 0, true}));
  EXPECT_FALSE(is_dazzled_by({{1, 0}, 0.4, true}));
}

TEST(Judge, ADeliveryMustBeSeenWhole) {
  JudgedMove move("RB.OOOOO", Move::kRight);
  EXPECT_EQ(move.CauseOf("........"), Cause::kLostTile);
  EXPECT_EQ(move.CauseOf(".......B"), Cause::kLostTile);
  EXPECT_EQ(move.CauseOf("...RB..."), Cause::kStuck);
  EXPECT_EQ(move.CauseOf("......RB"), Cause::kNone);
}

TEST(Judge, AnEarlierPartMayStopADeliveryShort) {
  const Board board = ParseBoardDrawing("R.OOOO\nB.OOOO", {});
  Judge judge(board, 0.3);
  judge.ExpectMove(Simulator(board, Bonding::kUnlike), Move::kRight);
  judge.Look(Sighting("R....R\nB....."));
  judge.Look(Sighting(".....R\n......"));
  EXPECT_FALSE(judge.Matches());
  judge.Look(Sighting("....RR\n....B."));
  EXPECT_TRUE(judge.Matches());
}

TEST(Judge, AnEarlierPartDoesNotStandInForOneThatIsLost) {
  const Board board = ParseBoardDrawing("RB....OOOO", {});
  const auto is_confirmed_after = [&](std::initializer_list<std::string_view> frames) {
    Judge judge(board, 0.3);
    judge.ExpectMove(Simulator(board, Bonding::kUnlike), Move::kRight);
    judge.Look(Sighting("RB......RB"));
    for (const std::string_view frame : frames) judge.Look(Sighting(frame));
    return judge.Matches();
  };
  EXPECT_FALSE(is_confirmed_after({"........RB"}));
  EXPECT_FALSE(is_confirmed_after({"...B....RB", ".....B..RB", ".......BRB"}));
  EXPECT_TRUE(is_confirmed_after({"......RBRB"}));
  EXPECT_TRUE(is_confirmed_after({"RB........", "........RB"}));
  // It blurs out of sight for a frame, and comes to lie on the earlier one.
  EXPECT_TRUE(is_confirmed_after({"........RB", "....RB..RB", ".....RB.RB", "........RB"}));
}

TEST(StepController, FailsAndReplaysTilesInEachOthersCellsIfTheCameraSeesColours) {
  const Plan plan{
      .moves = {Move::kRight}, .steps = 1, .board = ParseBoardDrawing("R.\n##\nB.", {})};
  for (const bool sees_colours : {false, true}) {
    RigSettings rig;
    if (sees_colours) rig.vision.red_colour = Rgb{200, 0, 0};
    GuidedController controller(
        {plan, rig.control, std::nullopt, ChecksColours(rig.vision, plan.bonding)});
    controller.StartTrial(1);
    controller.StartStep();
    while (!controller.IsStepOver() && !controller.WantsSearch()) {
      controller.Observe(Sighting(".B\n##\n.R"), 0.02, true);
    }
    if (controller.WantsSearch()) controller.Search();
    EXPECT_EQ(controller.step().cause, sees_colours ? Cause::kUnexpectedTile : Cause::kNone);

    Replayer replayer(plan, rig);
    replayer.Add({0, controller.step()});
    EXPECT_EQ(replayer.trial().FirstDivergence() != nullptr, sees_colours);
  }
}

TEST(StepController, CountsAPartThatDropsIntoTheOutletAsAWiggleBegins) {
  const Plan plan{.moves = {Move::kRight}, .steps = 1, .board = ParseBoardDrawing(".RO", {})};
  GuidedController controller({plan});
  controller.StartTrial(1);
  controller.StartStep();
  while (controller.push() && controller.push()->move == Move::kRight) {
    controller.Observe(Sighting(".R."), 0.02, true);
  }
  ASSERT_EQ(controller.step().attempts.back().kind, AttemptKind::kWiggle);
  controller.Observe(Sighting("..R"), 0.02, false);
  while (controller.push()) controller.Observe(Sighting("..."), 0.02, true);
  EXPECT_EQ(controller.step().verdict, Verdict::kRescued);
  EXPECT_EQ(controller.step().delivered.size(), 1);
}

TEST(StepController, ByHandConfirmsAnotherLaneThatStillDelivers) {
  const Plan plan{.moves = {Move::kDown, Move::kRight},
                  .steps = 2,
                  .target = MakeShape({{0, 0}}),
                  .board = ParseBoardDrawing("R.##\n...O", {})};
  GuidedController controller({plan, {.drive = Drive::kHand}});
  controller.StartTrial(1);
  controller.StartStep();
  while (!controller.IsStepOver()) controller.Observe(Sighting("....\n.R.."), 0.02, true);
  EXPECT_EQ(controller.step().verdict, Verdict::kConfirmed);
  EXPECT_LT(controller.step().duration_s, 1);
}

TEST(Wiggle, IsChosenOnlyWhereItCanDoNoHarm) {
  const auto wiggle = [](std::string_view drawing) {
    return HarmlessWiggle(Simulator(ParseBoardDrawing(drawing, {}), Bonding::kUnlike),
                          Move::kRight);
  };
  EXPECT_EQ(wiggle("..R.."), Move::kLeft);
  EXPECT_EQ(wiggle("OO.R."), Move::kUp);           // Backwards it would drop into the outlet.
  EXPECT_EQ(wiggle("..R..\nB####"), Move::kDown);  // Backwards it would bond.
  EXPECT_EQ(wiggle("##.##\n..R..\nB#.##"), std::nullopt);  // And sideways it would leave its lane.
}

TEST(LoadCheck, RefusesAMazeThatLiesOtherwiseThanTheCalibrationPlate) {
  const Plan plan{.board = ParseBoardDrawing("R.B", {})};
  LoadCheck check(plan, {}, {.orientation = Orientation{180}});
  check.Start(0);
  for (int frame = 0; frame < 600; ++frame) check.Observe({View::kMisplaced}, frame / 60.0);
  EXPECT_FALSE(check.ready());
  EXPECT_THAT(std::string(check.prompt().message), ::testing::HasSubstr("vision.orientation"));
}

TEST(LoadCheck, TakesMagnetsWhereverThePlanStillWorksFrom) {
  const auto is_ready = [](TileKind kind, std::string_view seen) {
    const Plan plan{.moves = {Move::kRight},
                    .steps = 1,
                    .target = MakeShape({{0, 0}}),
                    .board = ParseBoardDrawing(".#R..O", {}),
                    .tile_kind = kind};
    LoadCheck check(plan, {}, {});
    check.Start(0);
    for (int frame = 0; frame < 10; ++frame) check.Observe(Sighting(seen), frame / 60.0);
    return check.ready();
  };
  EXPECT_TRUE(is_ready(TileKind::kMagnets, "...R.."));
  EXPECT_FALSE(is_ready(TileKind::kMagnets, "R....."));
  EXPECT_FALSE(is_ready(TileKind::kGuided, "...R.."));
}

TEST(LoadCheck, WaitsUntilTheOperatorHasLeftTheBoardAlone) {
  const Plan plan{.board = ParseBoardDrawing("R.B", {})};
  LoadCheck check(plan, {}, {.red_colour = Rgb{200, 0, 0}});
  double now_s = 0;
  const auto watch = [&](std::string_view drawing, double seconds) {
    int prompts = 0;
    for (const double until_s = now_s + seconds; now_s < until_s && !check.ready(); now_s += 0.02) {
      prompts += check.Observe(Sighting(drawing), now_s) ? 1 : 0;
    }
    return prompts;
  };
  check.Start(now_s);
  EXPECT_EQ(watch("R..", 5), 1);
  EXPECT_EQ(check.prompt().cells, (Mismatch{.missing = {{2, 0}}}));
  EXPECT_EQ(watch("R.R", 5), 1);
  EXPECT_EQ(check.prompt().cells, (Mismatch{{{2, 0}}, {{2, 0}}}));
  watch("R.B", 1.9);
  EXPECT_FALSE(check.ready());
  watch("R.B", 0.2);
  EXPECT_TRUE(check.ready());
}

}  // namespace
}  // namespace tiltd
