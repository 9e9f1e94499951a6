// Pictures and animations, judged by their pixels.
#include <gmock/gmock.h>

#include <opencv2/core.hpp>

#include "daemon/results/pictures/animation.hpp"
#include "daemon/results/pictures/loading_sheet.hpp"
#include "daemon/results/pictures/terminal_board.hpp"
#include "daemon/results/pictures/transit.hpp"
#include "daemon/results/pictures/tree_picture.hpp"
#include "drivers/media/media.hpp"
#include "drivers/media/painting.hpp"
#include "planner/drawing/svg.hpp"
#include "planner/files/drawings.hpp"
#include "planner/files/plan_file.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/samples.hpp"

namespace tiltd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

cv::Mat PixelsNear(const cv::Mat& image, HexColour colour, int tolerance) {
  const cv::Scalar bgr(colour & 0xFF, colour >> 8 & 0xFF, colour >> 16);
  cv::Mat mask;
  cv::inRange(image, bgr - cv::Scalar::all(tolerance), bgr + cv::Scalar::all(tolerance), mask);
  return mask;
}

// Reads each cell by its top left pixel, which no letter reaches.
std::vector<std::string> RowsOfImage(const cv::Mat& image, cv::Point corner, int cell_px,
                                     const Board& board) {
  const std::vector<std::pair<HexColour, char>> symbols = {{palette::kWall, '#'},
                                                           {palette::kFloor, '.'},
                                                           {palette::kOutlet, 'O'},
                                                           {palette::kRed, 'R'},
                                                           {palette::kBlue, 'B'}};
  std::vector<std::string> rows(board.height, std::string(board.width, '?'));
  for (const auto& [colour, symbol] : symbols) {
    const cv::Mat mask = PixelsNear(image, colour, 0);
    for (int y = 0; y < board.height; ++y) {
      for (int x = 0; x < board.width; ++x) {
        if (mask.at<std::uint8_t>(corner + cv::Point(x, y) * cell_px) != 0) rows[y][x] = symbol;
      }
    }
  }
  return rows;
}

// The first wall pixel of a picture lies on the rim, which is two pixels wide.
cv::Point BoardCorner(const cv::Mat& image) {
  const cv::Mat walls = PixelsNear(image, palette::kWall, 0);
  for (int y = 0; y < walls.rows; ++y) {
    for (int x = 0; x + 50 < walls.cols; ++x) {
      if (cv::countNonZero(walls(cv::Rect(x, y, 50, 1))) == 50) return {x + 2, y + 2};
    }
  }
  return {};
}

TEST(Pictures, TheLoadingSheetShowsEveryCellAndListsTheHoppers) {
  Plan plan = ParsePlan(kBarPlan, "bar");
  plan.name = "<script>&";
  const Picture sheet = PictureOfLoading(plan);
  const cv::Mat image = Rasterise(sheet);
  EXPECT_EQ(RowsOfImage(image, BoardCorner(image), 28, plan.board),
            DrawBoard(plan.board, plan.board.tiles));
  const std::string svg = ToSvg(sheet);
  EXPECT_THAT(svg, HasSubstr(">4 blue at x 2, y 6-9<"));
  EXPECT_THAT(svg, HasSubstr("&lt;script&gt;&amp;"));
}

TEST(Pictures, AGifStartsLoadedAndEndsAsTheSimulatorDoes) {
  const TemporaryFolder folder;
  Plan plan = ParsePlan(kBarPlan, "bar");
  plan.steps = 5;
  WritePlanAnimation(folder / "bar.gif", plan);
  VideoReader reader(folder / "bar.gif");
  std::vector<std::vector<std::string>> boards;
  std::optional<cv::Point> corner;
  for (Frame frame; reader.Read(frame);) {
    if (!corner) corner = BoardCorner(frame.image);
    boards.push_back(RowsOfImage(frame.image, *corner, 24, plan.board));
  }
  Simulator simulator(plan.board, plan.bonding);
  ASSERT_GT(boards.size(), 20);
  EXPECT_EQ(boards.front(), DrawBoard(plan.board, plan.board.tiles));
  auto shown = boards.begin();
  for (int step = 1; step <= plan.steps; ++step) {
    const std::vector<Part> delivered = simulator.Step(plan.MoveAt(step));
    shown = std::find(shown, boards.end(),
                      DrawBoard(plan.board, WithDelivered(simulator.Tiles(), delivered)));
    EXPECT_NE(shown, boards.end()) << step;
  }
  EXPECT_EQ(boards.back(), DrawBoard(plan.board, simulator.Tiles()));
}

TEST(Pictures, AVideoShowsThePartLeave) {
  const TemporaryFolder folder;
  Plan plan = ParsePlan(kBarPlan, "bar");
  plan.steps = 3;
  WritePlanAnimation(folder / "bar.mp4", plan, 180);
  VideoReader reader(folder / "bar.mp4");
  std::vector<double> red_pixels;
  for (Frame frame; reader.Read(frame);) {
    red_pixels.push_back(cv::countNonZero(PixelsNear(frame.image, palette::kRed, 50)));
  }
  ASSERT_GT(red_pixels.size(), 50);
  EXPECT_NEAR(red_pixels.back() / red_pixels.front(), 6.0 / 8, 0.1);
}

TEST(Pictures, TilesInTransitSetOffTogetherAndStopOneByOne) {
  const Board before = ParseBoardDrawing("R.B...\nB..#..\n.....R", {});
  const Board after = ParseBoardDrawing("....RB\n..B#..\nR....R", {});
  const Transit transit(before.tiles, after.tiles, Move::kRight);
  EXPECT_EQ(transit.longest(), 4);
  EXPECT_THAT(DrawBoard(before, transit.After(1)), ElementsAre(".R.B..", ".B.#..", "R....R"));
  EXPECT_THAT(DrawBoard(before, transit.After(3)), ElementsAre("...R.B", "..B#..", "R....R"));
}

TEST(Pictures, ATreeShowsEachPieceApartAndCutsADeepOneShort) {
  std::vector<PieceNode> nodes;
  for (int length = 100; length > 1; --length) {
    const int index = static_cast<int>(nodes.size());
    nodes.push_back({{}, "cut", {index + 1, index + 2}});
    for (int x = 0; x < length; ++x) nodes.back().cells.push_back({x, 0});
    nodes.push_back({{{length - 1, 0}}, "tile"});
  }
  nodes.push_back({{{0, 0}}, "tile"});
  const Picture tree = PictureOfTree(nodes, "bar");
  EXPECT_EQ(tree.labels.front().text, "bar (the top 63 of 199 pieces)");
  EXPECT_EQ(tree.labels.size(), 64);
  std::vector<std::pair<double, double>> places;
  for (const Picture::Box& box : tree.boxes) {
    EXPECT_TRUE(box.x >= 0 && box.x < tree.width && box.y < tree.height);
    places.emplace_back(box.x, box.y);
  }
  std::sort(places.begin(), places.end());
  EXPECT_EQ(std::adjacent_find(places.begin(), places.end()), places.end());
}

TEST(Pictures, ATerminalWindowStaysOnTheBoard) {
  const Board board = ParseBoardDrawing("#....\n..R.O\n...B#", {});
  TerminalWindow window{3, 2, false, {10, 10}};
  EXPECT_THAT(DrawInTerminal(board, board.tiles, window), ElementsAre("R.O", ".B#"));
  window = {5, 2, true, {10, 10}};
  EXPECT_EQ(DrawInTerminal(board, board.tiles, window).size(), 2);
  EXPECT_EQ(window.corner, Cell{});
}

}  // namespace
}  // namespace tiltd
