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
constexpr double kRulerText_px = 11;
constexpr std::size_t kMostListedHeaps = 40;

std::string DescribeColours(const std::vector<Tile>& tiles) {
  const std::size_t red = std::count_if(
      tiles.begin(), tiles.end(), [](const Tile& tile) { return tile.colour == Colour::kRed; });
  const std::size_t blue = tiles.size() - red;
  if (blue == 0) return fmt::format("{} red", red);
  return red == 0 ? fmt::format("{} blue", blue) : fmt::format("{} red, {} blue", red, blue);
}

std::string DescribeHeap(const Part& heap) {
  const auto [left, right] = std::minmax_element(
      heap.begin(), heap.end(), [](const Tile& a, const Tile& b) { return a.cell.x < b.cell.x; });
  const auto range = [](int low, int high) {
    return low == high ? std::to_string(low) : fmt::format("{}-{}", low, high);
  };
  return fmt::format("{} at x {}, y {}", DescribeColours(heap), range(left->cell.x, right->cell.x),
                     range(heap.front().cell.y, heap.back().cell.y));
}

Picture PictureOfRuledBoard(const Board& board) {
  const int cells = std::max(board.width, board.height);
  const double cell_px = std::max(FittingCell_px(cells, 1400, 28), FittingCell_px(cells, 6000, 8));
  Picture maze = PictureOfGround(board, cell_px);
  AddTiles(maze, board.tiles, cell_px);
  const double number_px = std::ceil(TextWidth_px(std::to_string(cells), kRulerText_px)) + 8;
  int step = 1;
  for (int factor = 5; step * cell_px < number_px; factor = 7 - factor) step *= factor;

  Picture ruled;
  ruled.Insert(maze, number_px, kSheetLine_px);
  for (int x = 0; x < board.width; x += step) {
    const double at_px = number_px + (x + 0.5) * cell_px;
    ruled.Write(
        {at_px, 6, kRulerText_px, std::to_string(x), palette::kFaint, Picture::Anchor::kMiddle});
    ruled.boxes.push_back({at_px - 1, kSheetLine_px - 6, 1, 4, palette::kFaint});
  }
  for (int y = 0; y < board.height; y += step) {
    const double at_px = kSheetLine_px + (y + 0.5) * cell_px;
    ruled.Write({number_px - 9, at_px, kRulerText_px, std::to_string(y), palette::kFaint,
                 Picture::Anchor::kEnd});
    ruled.boxes.push_back({number_px - 6, at_px - 1, 4, 1, palette::kFaint});
  }
  return ruled;
}

Picture PictureOfLegend(const Plan& plan) {
  Picture legend;
  double y = 8;
  const auto write = [&](const std::string& text, std::optional<Picture::Rgb> swatch = {}) {
    if (swatch) legend.boxes.push_back({0, y - 7, 14, 14, *swatch});
    legend.Write(
        {swatch ? 22.0 : 0, y, kSheetText_px, text, swatch ? palette::kInk : palette::kFaint});
    y += kSheetLine_px;
  };
  if (plan.target) {
    write(fmt::format("Target, {} {}", plan.copies, plan.copies == 1 ? "copy" : "copies"));
    const double cell_px =
        FittingCell_px(std::max(plan.target->width, plan.target->height), 200, 16);
    Picture target{plan.target->width * cell_px, plan.target->height * cell_px};
    AddCells(target, plan.target->cells, cell_px, palette::kFaint);
    legend.Insert(target, 0, y - 6);
    y += std::ceil(target.height_px) + kSheetLine_px;
  }
  write("Tiles: " + (plan.board.tiles.empty() ? "none" : DescribeColours(plan.board.tiles)));
  const std::vector<Part> heaps = Simulator(plan.board, Bonding::kAny).Parts();
  for (std::size_t index = 0; index < std::min(heaps.size(), kMostListedHeaps); ++index) {
    const Part& heap = heaps[index];
    write(DescribeHeap(heap), heap[0].colour == Colour::kRed ? palette::kRed : palette::kBlue);
  }
  if (heaps.size() > kMostListedHeaps) {
    write(fmt::format("and {} more groups", heaps.size() - kMostListedHeaps));
  }
  y += kSheetLine_px / 2;
  write("Outlet: leave empty", palette::kOutlet);
  write("Wall", palette::kWall);
  return legend;
}

}  // namespace

Picture PictureOfLoading(const Plan& plan) {
  Picture sheet;
  sheet.Write({0, 10, 20,
               plan.name.empty() ? "Loading sheet" : "Loading sheet for " + Quoted(plan.name),
               palette::kInk});
  std::string facts = fmt::format("{} x {} cells, seen from above. Bonding: {}.", plan.board.width,
                                  plan.board.height, kBondingNames[static_cast<int>(plan.bonding)]);
  if (!plan.moves.empty()) {
    facts += fmt::format(" {} steps of {}.", plan.steps, Quoted(FormatMoves(plan.moves)));
  }
  sheet.Write({0, 38, kSheetText_px, facts, palette::kFaint});
  const Picture board = PictureOfRuledBoard(plan.board);
  sheet.Insert(board, 0, 64);
  sheet.Insert(PictureOfLegend(plan), std::ceil(board.width_px) + 32, 64 + kSheetLine_px);
  return sheet.WithMargin(24);
}

}  // namespace tiltd
