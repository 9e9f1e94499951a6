// Thin walls, loose pieces and impossible settings. cutter_files_test.py checks the outlines.
#include "planner/files/cutter/sheets.hpp"

#include <gmock/gmock.h>

#include "planner/files/cutter/thin_walls.hpp"
#include "planner/files/drawings.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

Board SheetBoard(std::string_view rows) { return ParseBoardDrawing(Replaced(rows, "/", "\n"), {}); }

TEST(ThinWalls, AreThoseThinnerThanTheLimitAfterClearance) {
  const Board board = SheetBoard("#.##.#.#/########/#.######");
  const CutSettings settings{.tile_mm = 1, .clearance_mm = 0.2};
  EXPECT_EQ(FindThinWalls(board, settings, 0.8).cells, 0);
  EXPECT_EQ(FindThinWalls(board, settings, 0.81).cells, 2);
  const ThinWalls thin = FindThinWalls(board, settings, 2);
  EXPECT_EQ(thin.cells, 4);
  EXPECT_EQ(thin.thinnest, (Cell{5, 0}));
  EXPECT_DOUBLE_EQ(thin.thinnest_mm, 0.8);
}

TEST(Sheets, AWallHeldOnlyByACornerIsLoose) {
  EXPECT_EQ(LayOutSheets(SheetBoard("#../.#./..."), {}).wall_islands, 1);
  EXPECT_EQ(LayOutSheets(SheetBoard(".#./.#./..."), {}).wall_islands, 0);
}

TEST(Sheets, AWellThatClosesARingLoosensTheBase) {
  EXPECT_EQ(LayOutSheets(SheetBoard("OOO/O.O/OOO"), {}).base_islands, 1);
  EXPECT_EQ(LayOutSheets(SheetBoard("OOO/O../OOO"), {}).base_islands, 0);
}

TEST(Sheets, RefuseSettingsThatLeaveNothing) {
  const auto refusal = [](const CutSettings& settings) {
    return RefusalOf([&] { LayOutSheets(SheetBoard(".#."), settings); });
  };
  EXPECT_THAT(refusal({.clearance_mm = 0.5}), testing::HasSubstr("leaves no wall"));
  EXPECT_THAT(refusal({.kerf_mm = 0.6}), testing::HasSubstr("cannot cut a channel of 0.6 mm"));
  EXPECT_THAT(refusal({.margin_mm = 0}), testing::HasSubstr("leaves no frame"));
}

}  // namespace
}  // namespace tiltd
