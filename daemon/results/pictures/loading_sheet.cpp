#include "daemon/results/pictures/loading_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "daemon/results/pictures/board_picture.hpp"
#include "planner/base/text.hpp"
#include "planner/files/moves.hpp"
#include "planner/model/simulator.hpp"

namespace tiltd {
namespace {

constexpr double kSheetText_px = 14;
constexpr double kSheetLine_px = 22;
constexpr double kSheetTitle_px = 20;
constexpr double kSheetFactsMiddle_px = 38;
constexpr double kSheetBoardTop_px = 64;
constexpr double kSheetMargin_px = 24;
constexpr double kLegendGap_px = 32;
constexpr double kSwatch_px = 14;
constexpr double kRulerText_px = 11;
constexpr double kRulerTick_px = 4;
constexpr double kRulerTickReach_px = 6;  // From the board to a tick's far end.
constexpr double kRulerNumberGap_px = 8;
// A large board takes more room, so that its cells can still be counted.
constexpr CellFit kUsualSheetFit = {.room_px = 1400, .largest_cell_px = 28};
constexpr CellFit kLargeSheetFit = {.room_px = 6000, .largest_cell_px = 8};
constexpr CellFit kTargetFit = {.room_px = 200, .largest_cell_px = 16};
constexpr std::size_t kMostListedGroups = 40;

std::string DescribeColours(const std::vector<Tile>& tiles) {
  const std::size_t red = std::count_if(
      tiles.begin(), tiles.end(), [](const Tile& tile) { return tile.colour == Colour::kRed; });
  const std::size_t blue = tiles.size() - red;
  if (blue == 0) return fmt::format("{} red", red);
  return red == 0 ? fmt::format("{} blue", blue) : fmt::format("{} red, {} blue", red, blue);
}

std::string DescribeTileGroup(const Part& group) {
  const auto [left, right] = std::minmax_element(
      group.begin(), group.end(), [](const Tile& a, const Tile& b) { return a.cell.x < b.cell.x; });
  const auto range = [](int low, int high) {
    return low == high ? std::to_string(low) : fmt::format("{}-{}", low, high);
  };
  return fmt::format("{} at x {}, y {}", DescribeColours(group), range(left->cell.x, right->cell.x),
                     range(group.front().cell.y, group.back().cell.y));
}

Picture PictureOfRuledBoard(const Board& board) {
  const int cells = std::max(board.width, board.height);
  const double cell_px =
      std::max(FittingCell_px(cells, kUsualSheetFit), FittingCell_px(cells, kLargeSheetFit));
  Picture maze = PictureOfGround(board, cell_px);
  AddTiles(maze, board.tiles, cell_px);
  const double number_px =
      std::ceil(TextWidth(std::to_string(cells), kRulerText_px)) + kRulerNumberGap_px;
  int step = 1;  // Then 5, 10, 50, 100...
  for (bool by_five = true; step * cell_px < number_px; by_five = !by_five) step *= by_five ? 5 : 2;

  Picture ruled;
  ruled.Insert(maze, number_px, kSheetLine_px);
  for (int x = 0; x < board.width; x += step) {
    const double at_px = number_px + (x + 0.5) * cell_px;
    ruled.Write({at_px, kRulerText_px / 2, kRulerText_px, std::to_string(x), palette::kFaint,
                 Picture::Anchor::kMiddle});
    ruled.boxes.push_back(
        {at_px - 1, kSheetLine_px - kRulerTickReach_px, 1, kRulerTick_px, palette::kFaint});
  }
  for (int y = 0; y < board.height; y += step) {
    const double at_px = kSheetLine_px + (y + 0.5) * cell_px;
    ruled.Write({number_px - kRulerNumberGap_px, at_px, kRulerText_px, std::to_string(y),
                 palette::kFaint, Picture::Anchor::kEnd});
    ruled.boxes.push_back(
        {number_px - kRulerTickReach_px, at_px - 1, kRulerTick_px, 1, palette::kFaint});
  }
  return ruled;
}

Picture PictureOfLegend(const Plan& plan) {
  Picture legend;
  double y = kSwatch_px / 2;
  const auto write = [&](const std::string& text, std::optional<HexColour> swatch = {}) {
    if (swatch) legend.boxes.push_back({0, y - kSwatch_px / 2, kSwatch_px, kSwatch_px, *swatch});
    legend.Write({swatch ? 1.5 * kSwatch_px : 0, y, kSheetText_px, text,
                  swatch ? palette::kInk : palette::kFaint});
    y += kSheetLine_px;
  };
  if (plan.target) {
    write(fmt::format("Target, {} {}", plan.copies, plan.copies == 1 ? "copy" : "copies"));
    const double cell_px =
        FittingCell_px(std::max(plan.target->width, plan.target->height), kTargetFit);
    Picture target{plan.target->width * cell_px, plan.target->height * cell_px};
    AddCells(target, plan.target->cells, cell_px, palette::kFaint);
    legend.Insert(target, 0, y - kSwatch_px / 2);
    y += std::ceil(target.height) + kSheetLine_px;
  }
  write("Tiles: " + (plan.board.tiles.empty() ? "none" : DescribeColours(plan.board.tiles)));
  const std::vector<Part> groups = Simulator(plan.board, Bonding::kAny).Parts();
  for (std::size_t index = 0; index < std::min(groups.size(), kMostListedGroups); ++index) {
    const Part& group = groups[index];
    write(DescribeTileGroup(group),
          group[0].colour == Colour::kRed ? palette::kRed : palette::kBlue);
  }
  if (groups.size() > kMostListedGroups) {
    write(fmt::format("and {} more groups", groups.size() - kMostListedGroups));
  }
  y += kSheetLine_px / 2;
  write("Outlet: leave empty", palette::kOutlet);
  write("Wall", palette::kWall);
  return legend;
}

}  // namespace

Picture PictureOfLoading(const Plan& plan) {
  Picture sheet;
  sheet.Write({0, kSheetTitle_px / 2, kSheetTitle_px,
               plan.name.empty() ? "Loading sheet" : "Loading sheet for " + Quoted(plan.name),
               palette::kInk});
  std::string facts = fmt::format("{} x {} cells, seen from above. Bonding: {}.", plan.board.width,
                                  plan.board.height, kBondingNames[static_cast<int>(plan.bonding)]);
  if (!plan.moves.empty()) {
    facts += fmt::format(" {} steps of {}.", plan.steps, Quoted(FormatMoves(plan.moves)));
  }
  sheet.Write({0, kSheetFactsMiddle_px, kSheetText_px, facts, palette::kFaint});
  const Picture board = PictureOfRuledBoard(plan.board);
  sheet.Insert(board, 0, kSheetBoardTop_px);
  sheet.Insert(PictureOfLegend(plan), std::ceil(board.width) + kLegendGap_px,
               kSheetBoardTop_px + kSheetLine_px);
  return sheet.WithMargin(kSheetMargin_px);
}

}  // namespace tiltd
